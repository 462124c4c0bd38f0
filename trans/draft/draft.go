// Package draft writes a first text sheet from a sample of the data to be keyed.
package draft

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"keydisc/format"
	"keydisc/tables"
	"keydisc/tables/rows"
)

// MaxColumns is the most columns that a sample may have: one for each line of a subformat's pages.
const MaxColumns = format.Pages * format.Lines

// maxTag is where a long heading is cut, to leave room for its field.
const maxTag = 30

const (
	opening = `# A draft. The lengths are the longest in a sample of %d rows: widen those that real documents may pass.
FORMAT %s

SUBFORMAT 1 'one document; after the last, choose subformat E'
`
	closing = `    END SUBFORMAT,

SUBFORMAT E 'end of the batch'
FIELD length=0
    END,
`
)

// Sheet returns a format with a tag and a field for each column of a sample that has headings.
func Sheet(name string, sample *rows.Table) (string, error) {
	columns, count, err := measure(sample)
	if err != nil {
		return "", err
	}
	margin := 0
	for _, column := range columns {
		margin = max(margin, utf8.RuneCountInString(column.tag()))
	}
	d := drafter{rows: count, margin: margin + 2, names: names{}}
	fmt.Fprintf(&d.text, opening, count, name)
	for i := range columns {
		if err := d.add(&columns[i], i+1); err != nil {
			return "", err
		}
	}
	if d.lines > MaxColumns {
		return "", fmt.Errorf("the columns need %d lines, and a subformat has %d: split the sample", d.lines, MaxColumns)
	}
	return d.text.String() + closing, nil
}

func measure(sample *rows.Table) (columns []column, count int, err error) {
	header, err := sample.Header(nil)
	if err != nil {
		return nil, 0, err
	}
	if len(header.Cells) > MaxColumns {
		return nil, 0, fmt.Errorf("there are %d columns, and a draft takes %d: split the sample", len(header.Cells), MaxColumns)
	}
	worded := false
	for _, cell := range header.Cells {
		worded = worded || strings.ContainsFunc(cell.Text, unicode.IsLetter)
		columns = append(columns, column{heading: cell.Text})
	}
	if !worded {
		return nil, 0, fmt.Errorf("%s: want a row of headings here, to name the fields", header.Place(-1))
	}
	for ; ; count++ {
		row, err := sample.Next()
		if errors.Is(err, io.EOF) {
			return columns, count, nil
		} else if err != nil {
			return nil, 0, err
		}
		for i := range columns {
			columns[i].take(sample, row, i)
		}
	}
}

// tag returns the heading on one line.
func (c *column) tag() string {
	words := strings.FieldsFunc(c.heading, func(char rune) bool { return unicode.IsSpace(char) || !unicode.IsGraphic(char) })
	return strings.TrimSpace(tables.Cut(strings.Join(words, " "), maxTag))
}

// A drafter gives each column a line: its tag, and then its field.
type drafter struct {
	text   strings.Builder
	names  names
	rows   int // in the sample
	margin int // positions before a field
	lines  int // used, on all pages
}

func (d *drafter) add(c *column, number int) error {
	field, err := c.field(d.rows)
	if err != nil {
		return err
	}
	name := d.names.give(c.heading, number)
	if name != rows.Spell(c.heading) && name != rows.SpellNumbered(c.heading, number) {
		fmt.Fprintf(&d.text, "# To import column %d, head it %s.\n", number, name)
	}
	if field.Length > format.Positions {
		fmt.Fprintf(&d.text, "# The sample has %d characters here, which is more than a field holds.\n", field.Length)
		field.Length = format.Positions
	}
	below := d.margin+field.Length > format.Positions
	if below && d.lines%format.Lines == format.Lines-1 {
		d.lines++ // a tag stays on its field's page
	}
	if tag := c.tag(); tag != "" {
		fmt.Fprintf(&d.text, "TAG %s '%s'\n", d.place(1), strings.ReplaceAll(tag, "'", "''"))
	}
	position := d.margin + 1
	if below {
		d.lines, position = d.lines+1, 1
	}
	fmt.Fprintf(&d.text, "FIELD %s at=%s length=%d", name, d.place(position), field.Length)
	if field.Min > 0 {
		fmt.Fprintf(&d.text, " min=%d", field.Min)
	}
	fmt.Fprintf(&d.text, " type=%s", field.Type)
	if field.Decimals > 0 {
		fmt.Fprintf(&d.text, " decimals=%d", field.Decimals)
	}
	d.text.WriteByte('\n')
	d.lines++
	return nil
}

func (d *drafter) place(position int) string {
	return fmt.Sprintf("%d,%d,%d", d.lines/format.Lines+1, d.lines%format.Lines+1, position)
}
