package keyed

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A column is a heading and a width, which is negative for text that stands at the left.
type column struct {
	title string
	width int
}

var (
	headColumns = map[Standard][]column{
		Form:  {{"FNAME", -5}, {"S", 1}, {"P", 1}, {"COMMENT", 0}},
		Image: {{"FNAME", -5}, {"S", 1}, {"COMMENT", 0}},
		Subpr: {{"NAME", -5}, {"COMMENT", 0}},
		Table: {{"NAME", -5}, {"T", 1}, {"AT", -2}, {"AL", 2}, {"FT", -2}, {"FL", 2}},
	}
	partColumns = map[Standard][]column{
		Form: {
			{"NAME", -5}, {"P", 1}, {"LN", 2}, {"PS", 2}, {"LG", 2}, {"ML", 2}, {"TY", -2}, {"OUT", 3},
			{"J", 1}, {"F", 1}, {"V", 1}, {"D", 1}, {"K", 1}, {"RG", 2}, {"PROGRAM STATEMENTS", 0},
		},
		Image: {{"P", 1}, {"LN", 2}, {"PS", 2}, {"TEXT", 0}},
		Subpr: {{"PROGRAM STATEMENTS", 0}},
	}
)

// Listing prints the batch in the columns of the guide's appendix IV.
func (b *Batch) Listing() string {
	var listing strings.Builder
	row := func(lead string, columns []column, cell func(int) string) {
		for i, c := range columns {
			lead += fmt.Sprintf(" %*s", c.width, cell(i))
		}
		listing.WriteString(strings.TrimRight(lead, " ") + "\n")
	}
	titles := func(lead string, columns []column) {
		row(lead, columns, func(i int) string { return columns[i].title })
	}
	parts, partLead := b.partColumns(), "REC "
	if b.Under == Form {
		partLead = "S FLD LIN REC "
	}
	var w writer
	for i := range b.Records {
		record := &b.Records[i]
		number := fmt.Sprintf("%04d", record.number)
		switch {
		case record.Subformat == end:
		case record.Subformat == head:
			titles("REC ", headColumns[b.Under])
			row(number, headColumns[b.Under], record.column)
			listing.WriteString("\n")
			titles(partLead, parts)
			w.subformat, w.field = record.column(1), 0
		case b.Under == Form:
			w.advance(record)
			row(fmt.Sprintf("%1s %03d %03d %s", w.subformat, w.field, w.line, number), parts, record.column)
		default:
			row(number, parts, record.column)
		}
		if i+1 < len(b.Records) && b.Records[i+1].Subformat == head {
			listing.WriteString("\n")
		}
	}
	return listing.String() + "\nEND LIST\n"
}

func (b *Batch) partColumns() []column {
	if b.Under != Table {
		return partColumns[b.Under]
	}
	width := len("ARGUMENT")
	for i := range b.Records {
		width = max(width, utf8.RuneCountInString(b.Records[i].column(0)))
	}
	if len(b.Records) > 0 && b.Records[0].column(1) == "S" {
		return []column{{"ARGUMENT", 0}}
	}
	return []column{{"ARGUMENT", -width}, {"FUNCTION", 0}}
}
