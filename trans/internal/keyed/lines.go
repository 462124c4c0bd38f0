package keyed

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keydisc/trans/internal/sheet"
	"keydisc/trans/internal/source"
	"keydisc/trans/internal/syntax"
)

const indent = "    "

// A writer writes records as the lines of a text sheet.
type writer struct {
	report *source.Report
	lines  []*source.Line

	// Where it is in a FORM batch.
	subformat   string
	field, line int
}

// Lines writes a batch as a text sheet. A FORM batch takes in the tags of image, which may be nil.
func (b *Batch) Lines(image *Batch, report *source.Report) []*source.Line {
	w := writer{report: report}
	var tags map[string][]*source.Line
	if image != nil {
		tags = image.tagsFor(b, report)
	}
	for i := range b.Records {
		switch record := &b.Records[i]; {
		case record.Subformat == end:
		case record.Subformat == head:
			w.head(b, record)
			w.lines = append(w.lines, tags[w.subformat]...)
		case b.Under == Form:
			w.description(b, record)
		case b.Under == Image:
			w.lines = append(w.lines, b.tag(record))
		case b.Under == Subpr:
			w.lines = append(w.lines, statements(b.line(record, ""), record.column(0), 1))
		default:
			w.lines = append(w.lines, b.line(record, indent+entry(record)))
		}
	}
	return w.lines
}

// name returns a keyed name. One that would read as several words is refused here.
func (w *writer) name(b *Batch, record *Record) string {
	name := record.column(0)
	if name != "" && !syntax.IsName(name) {
		w.report.Errorf(b.at(record), source.IllegalSymbol, "%q is no name: it must be a letter from A to Z, then such letters and digits", name)
	}
	return name
}

func (w *writer) head(b *Batch, record *Record) {
	add := func(words ...string) {
		words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
		w.lines = append(w.lines, b.line(record, strings.Join(words, " ")))
	}
	switch b.Under {
	case Subpr:
		add("SUBPROGRAM", w.name(b, record), comment(record.column(1)))
	case Table:
		add("TABLE", w.name(b, record), record.column(2), record.column(3), record.column(4), record.column(5))
	case Form, Image:
		if len(w.lines) == 0 {
			add("FORMAT", w.name(b, record))
		}
		w.subformat, w.field = record.column(1), 0
		switch {
		case b.Under == Image:
			add("SUBFORMAT", w.subformat, comment(record.column(2)))
		case record.column(2) == "Y":
			add("SUBFORMAT", w.subformat, "PROTECTED", comment(record.column(3)))
		default:
			add("SUBFORMAT", w.subformat, comment(record.column(3)))
		}
	}
}

func comment(text string) string {
	if text == "" {
		return ""
	}
	return sheet.Quote(text)
}

// advance counts a record of FORM's subformat F, and reports whether it begins a field description.
func (w *writer) advance(record *Record) (begins bool) {
	if begins = record.column(colLength) != ""; begins {
		w.field, w.line = w.field+1, 0
	}
	w.line++
	return begins
}

func (w *writer) description(b *Batch, record *Record) {
	begins := w.advance(record)
	placed := func(text string) *source.Line {
		line := b.line(record, text)
		line.Keyed += fmt.Sprintf(", subformat %s, field %d, line %d", w.subformat, w.field, w.line)
		return line
	}
	symbol := 1
	if begins {
		// The guide counts a whole field definition as one symbol.
		line := placed(strings.TrimSpace("FIELD "+w.name(b, record)) + definition(record))
		line.Keyed += ", symbol 1"
		w.lines, symbol = append(w.lines, line), 2
	}
	if text := record.column(colStatements); text != "" {
		w.lines = append(w.lines, statements(placed(""), text, symbol))
	}
}

func statements(line *source.Line, text string, symbol int) *source.Line {
	line.Text, line.Symbol = strings.TrimRight(indent+text, " "), symbol
	return line
}

// definition writes columns 2 to 14, but for those that a text sheet has by default.
func definition(record *Record) string {
	var text strings.Builder
	add := func(name, value, byDefault string) {
		if value != "" && value != byDefault {
			fmt.Fprintf(&text, " %s=%s", name, value)
		}
	}
	add("at", place(record, colPage), ",,")
	add("length", record.column(colLength), "")
	add("min", record.column(colMin), "0")
	add("type", record.column(colType), "")
	add("out", record.column(colOut), "")
	// A blank R/L is R for every type, whereas a text sheet has L for text.
	if justify := cmp.Or(record.column(colJustify), "R"); strings.HasPrefix(record.column(colType), "A") {
		add("justify", justify, "")
	} else {
		add("justify", justify, "R")
	}
	add("fill", record.column(colFill), "")
	add("rekey", record.column(colRekey), "Y")
	add("display", record.column(colDisplay), "N")
	add("kind", record.column(colKind), "K")
	add("register", record.column(colRegister), "")
	return text.String()
}

func place(record *Record, page int) string {
	return record.column(page) + "," + record.column(page+1) + "," + record.column(page+2)
}

func (b *Batch) tag(record *Record) *source.Line {
	return b.line(record, "TAG "+place(record, 0)+" "+sheet.Quote(record.column(3)))
}

// tagsFor returns the TAG lines of an IMAGE batch by subformat, and checks its heads against a FORM batch.
func (b *Batch) tagsFor(form *Batch, report *source.Report) map[string][]*source.Line {
	described := map[string]*Record{}
	for i := range form.Records {
		if record := &form.Records[i]; record.Subformat == head {
			described[record.column(1)] = record
		}
	}
	tags, subformat := map[string][]*source.Line{}, ""
	for i := range b.Records {
		record := &b.Records[i]
		if record.Subformat != head {
			if record.Subformat != end {
				tags[subformat] = append(tags[subformat], b.tag(record))
			}
			continue
		}
		subformat = record.column(1)
		_, twice := tags[subformat]
		switch other := described[subformat]; {
		case other == nil:
			report.Errorf(b.at(record), source.NoSuchSubformat, "batch %s has no subformat %s", form.Name, subformat)
		case i == 0 && !strings.EqualFold(record.column(0), other.column(0)):
			report.Errorf(b.at(record), source.IllegalFormatName, "the image is for format %s, and batch %s holds %s", record.column(0), form.Name, other.column(0))
		case twice:
			report.Errorf(b.at(record), source.NameExists, "subformat %s has an image already; keep its tags together", subformat)
		default:
			tags[subformat] = nil
		}
	}
	return tags
}

// entry writes a record of TABLE's subformats 1 to 6.
func entry(record *Record) string {
	text := sheet.Value(record.column(0), strings.ContainsAny(record.Subformat, "134"))
	if record.Subformat > "2" {
		text += " " + sheet.Value(record.column(1), strings.ContainsAny(record.Subformat, "35"))
	}
	return text
}
