package source

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"keydisc/tables"
	"keydisc/tables/rows"
)

// Wanted is what is asked of a column. The zero value leaves all to the file.
type Wanted struct {
	Typed   bool // Numeric is given
	Numeric bool
	Length  int // or 0 for the longest value's
}

// Set reads a type, N or AN, with perhaps a length after it, as in AN20. With String and Type it makes a flag.
func (w *Wanted) Set(text string) error {
	parts := wantedForm.FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return fmt.Errorf("want N or AN, and perhaps a length from 1 to %d, as in AN20", tables.MaxLength)
	}
	length, _ := strconv.Atoi(parts[2]) // none is 0
	*w = Wanted{Typed: true, Numeric: parts[1] == "N", Length: length}
	return nil
}

var wantedForm = regexp.MustCompile(`^(A?N)[ :]?([1-7]?[1-9]|[1-8]0)?$`)

// String is empty: such a flag has no default to show.
func (*Wanted) String() string { return "" }

// Type names the flag's value in help.
func (*Wanted) Type() string { return "type" }

// A column learns its type and length from its values.
type column struct {
	Wanted
	index     int      // in a row
	numbers   int      // how many values are plain digits
	firstText rows.Row // with the first that is not
	longest   int
	uneven    bool // the values differ in length
	sawText   bool
	sawZeros  bool // leading ones
}

// shortened matches a long number after a spreadsheet has dropped its last digits.
var shortened = regexp.MustCompile(`^\d[.,]\d+E\+\d\d$`)

func (c *column) take(table *rows.Table, row rows.Row) (string, error) {
	cell := row.Cell(c.index)
	text := strings.TrimRight(cell.Text, " ")
	switch {
	case cell.Fault != "":
		return "", errors.New(cell.Fault)
	case c.Numeric, !c.Typed && shortened.MatchString(text):
		number, err := table.Number(cell, 0)
		if err != nil {
			return "", err
		}
		text = number.String()
	}
	if _, err := (tables.Column{Length: tables.MaxLength}).Store(text); err != nil {
		return "", err
	}
	length := utf8.RuneCountInString(text)
	if isDigits(text) {
		c.numbers++
	} else if !c.sawText {
		c.sawText, c.firstText = true, row
	}
	c.sawZeros = c.sawZeros || length > 1 && text[0] == '0'
	c.uneven = c.uneven || c.longest > 0 && length != c.longest
	c.longest = max(c.longest, length)
	return text, nil
}

// noteStrayText tells of a value that alone may have made a column of numbers into text.
func (f *File) noteStrayText(c *column, flag string) {
	if row := c.firstText; !c.Typed && c.sawText && 2*c.numbers >= f.Count {
		f.note(row.Place(c.index), "%q is not plain digits, so the column is text; for numbers, give %s N", row.Cell(c.index).Text, flag)
	}
}

func (c *column) settle() tables.Column {
	settled := tables.Column{Numeric: c.Numeric || !c.Typed && !c.sawText, Length: c.Length}
	if c.Length == 0 {
		settled.Length = c.longest
	}
	if settled.Length == 0 {
		return tables.Column{}
	}
	return settled
}
