package resolve

import (
	"unicode/utf8"

	"keydisc/format"
	"keydisc/trans/internal/sheet"
	"keydisc/trans/internal/source"
)

// A screen records, line by line, the positions that fields and tags have taken.
type screen map[format.Place][]span

type span struct {
	first, last int
	tag         bool
	pos         source.Pos
}

// take claims length positions, unless another span has one of them.
func (s screen) take(at format.Place, length int, tag bool, pos source.Pos) (other span, free bool) {
	line, wanted := format.Place{Page: at.Page, Line: at.Line}, span{at.Position, at.Position + length - 1, tag, pos}
	for _, taken := range s[line] {
		if taken.first <= wanted.last && wanted.first <= taken.last {
			return taken, false
		}
	}
	s[line] = append(s[line], wanted)
	return span{}, true
}

// layOut places the fields that the sheet leaves to TRANS, and checks the whole image.
func (r *Resolver) layOut(subformat *sheet.Subformat) {
	taken := screen{}
	r.placeFields(subformat.Fields, taken)
	page := 1
	for _, tag := range subformat.Tags {
		if tag.At.Page < page {
			r.report.Errorf(tag.Pos, source.PageOutOfOrder, "the tag before is on page %d; write tags in the order of their pages", page)
		}
		page = tag.At.Page
		switch other, free := taken.take(tag.At, utf8.RuneCountInString(tag.Text), true, tag.Pos); {
		case free:
		case other.tag:
			r.report.Errorf(tag.Pos, source.PositionUsedTwice, "the tag at %s has positions %d to %d of this line", other.pos.Brief(), other.first, other.last)
		default:
			r.report.Errorf(tag.Pos, source.TagOnField, "the field at %s has positions %d to %d of this line", other.pos.Brief(), other.first, other.last)
		}
	}
}

func (r *Resolver) placeFields(fields []*sheet.Field, taken screen) {
	next := format.Place{Page: 1, Line: 1, Position: 1}
	adrift := false // after an error, until a field gives its place
	for _, field := range fields {
		pos, placed := field.Given["at"]
		if field.Wrong || field.Length == 0 || adrift && !placed {
			adrift = adrift || field.Wrong
			continue
		}
		if !placed {
			pos, field.At = field.Pos, following(next, field.Length)
		}
		errors := r.report.Errors()
		r.checkPlace(field, pos, next.Page, taken)
		next, adrift = field.At, r.report.Errors() > errors
		next.Position += field.Length + 1
	}
}

// following returns the first place from next on that has room for length characters.
func following(next format.Place, length int) format.Place {
	switch {
	case next.Position+length-1 <= format.Positions:
		return next
	case next.Line < format.Lines:
		return format.Place{Page: next.Page, Line: next.Line + 1, Position: 1}
	default:
		return format.Place{Page: next.Page + 1, Line: 1, Position: 1}
	}
}

func (r *Resolver) checkPlace(field *sheet.Field, pos source.Pos, previousPage int, taken screen) {
	switch at := field.At; {
	case at.Page > format.Pages:
		r.report.Errorf(pos, source.PageTooLarge, "the fields before fill all %d pages; go on in another subformat", format.Pages)
	case at.Page < previousPage:
		r.report.Errorf(pos, source.PageOutOfOrder, "the field before is on page %d, and keying never goes back a page", previousPage)
	case at.Position+field.Length-1 > format.Positions:
		r.report.Errorf(pos, source.NoRoomInLine, "a field of length %d starts at position %d at the latest", field.Length, format.Positions-field.Length+1)
	default:
		if other, free := taken.take(at, field.Length, false, pos); !free {
			r.report.Errorf(pos, source.PositionUsedTwice, "this field starts at %d,%d,%d, and the one at %s has positions %d to %d of that line",
				at.Page, at.Line, at.Position, other.pos.Brief(), other.first, other.last)
		}
	}
}
