package draft

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"keydisc/format"
	"keydisc/tables/rows"
)

// A column is what a sample's values have in common.
type column struct {
	heading  string
	values   int // that are not empty
	longest  int // in characters
	shortest int

	text      bool // some value is no number
	signed    bool
	whole     int   // the most digits before the decimal mark
	decimals  int   // the most after it
	ambiguous error // a number that could be read in two ways
}

// numeral is stricter than the reader: +45, 1E5 and (12) are more likely codes than numbers.
var numeral = regexp.MustCompile(`^[-−]?\d(?:[\d.,'\x{202f}]|[ \x{a0}]\d{3})*?(?:[.,](\d+))?-?$`)

func (c *column) take(table *rows.Table, row rows.Row, index int) {
	cell := row.Cell(index)
	length := utf8.RuneCountInString(strings.TrimSpace(cell.Text))
	if length == 0 {
		return
	}
	if c.values++; c.values == 1 || length < c.shortest {
		c.shortest = length
	}
	c.longest = max(c.longest, length)

	match := numeral.FindStringSubmatch(strings.TrimSpace(cell.Text))
	if c.text = c.text || match == nil; c.text {
		return
	}
	decimals := len(match[1])
	number, err := table.Number(cell, 0)
	if err == nil && decimals == thousand {
		decimals = 0
	} else {
		number, err = table.Number(cell, decimals)
	}
	switch {
	case err == nil:
		c.signed = c.signed || number.Minus
		c.whole, c.decimals = max(c.whole, len(number.Digits)-decimals, 1), max(c.decimals, decimals)
	case !errors.Is(err, rows.ErrAmbiguous):
		c.text = true
	case c.ambiguous == nil:
		c.ambiguous = fmt.Errorf("%s: %w", row.Place(index), err)
	}
}

// thousand is how many digits follow a mark that parts thousands.
const thousand = 3

// emptyLength is the length of a field for which the sample has no value.
const emptyLength = 20

// sameLengthFrom is how many values of one length suggest that all have it.
const sameLengthFrom = 5

// field returns the field that takes every value of a sample of so many rows. It may be too long for a sheet.
func (c *column) field(rows int) (format.Field, error) {
	field := format.Field{Length: c.longest}
	switch {
	case c.values == 0:
		field.Length = emptyLength
	case c.text:
	case c.ambiguous != nil:
		return field, c.ambiguous
	case c.signed:
		field = format.Field{Type: format.Signed, Length: 1 + c.whole + c.decimals, Decimals: c.decimals}
	default:
		field = format.Field{Type: format.Unsigned, Length: c.whole + c.decimals, Decimals: c.decimals}
	}
	if field.Length > format.Positions {
		field = format.Field{Length: field.Length}
	}
	switch {
	case c.values == 0 || c.values < rows:
	case c.values >= sameLengthFrom && c.shortest == field.Length && c.longest == field.Length:
		field.Min = min(field.Length, format.Positions)
	default:
		field.Min = 1
	}
	return field, nil
}
