// Package tables holds the tables that programs search: core tables, which are
// linked into a format, and the rules that disc tables share with them.
package tables

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxLength is the most characters that an argument or a function may have.
const MaxLength = 80

// The reasons for which a Column refuses a text.
var (
	ErrTooLong   = errors.New("too long")
	ErrNotNumber = errors.New("not an unsigned number")
	ErrControl   = errors.New("holds a control character")
)

// A Head names a table and describes its columns.
type Head struct {
	Name     string // whole, in capitals
	Argument Column
	Function Column // of length 0 in a single table
}

// Double reports whether the table has a function for each argument.
func (h Head) Double() bool { return h.Function.Length > 0 }

// String returns the head as a sheet writes it after the word TABLE.
func (h Head) String() string {
	if h.Double() {
		return fmt.Sprintf("%s %s %s", h.Name, h.Argument, h.Function)
	}
	return fmt.Sprintf("%s %s", h.Name, h.Argument)
}

// A Column is the type and length of all a table's arguments, or all its functions.
type Column struct {
	Numeric bool // N rather than AN
	Length  int  // in characters
}

// String returns the column as a sheet writes it, such as "AN 4".
func (c Column) String() string {
	if c.Numeric {
		return fmt.Sprint("N ", c.Length)
	}
	return fmt.Sprint("AN ", c.Length)
}

// Store returns text as the column holds it: a number after zeros, a text
// before spaces. Stored arguments sort bytewise in the language's order.
func (c Column) Store(text string) (string, error) {
	fill, bare := " ", strings.TrimRight(text, " ")
	if c.Numeric {
		if text == "" || strings.Trim(text, "0123456789") != "" {
			return "", fmt.Errorf("%q is %w", text, ErrNotNumber)
		}
		fill, bare = "0", strings.TrimLeft(text, "0")
	}
	short := c.Length - utf8.RuneCountInString(bare)
	switch {
	case strings.ContainsFunc(text, unicode.IsControl):
		return "", fmt.Errorf("%q %w", text, ErrControl)
	case short < 0:
		return "", fmt.Errorf("%q is %w for a column of length %d", bare, ErrTooLong, c.Length)
	case c.Numeric:
		return strings.Repeat(fill, short) + bare, nil
	default:
		return bare + strings.Repeat(fill, short), nil
	}
}

// AppendPrefix appends what a stored argument must begin with to match sought,
// which is a text, or a number in decimal. Of several matches the lowest wins.
// possible is false for a number that the column cannot hold.
func (c Column) AppendPrefix(to []byte, sought string) (prefix []byte, possible bool) {
	if !c.Numeric {
		if sought == "" {
			sought = " "
		}
		return append(to, Cut(sought, c.Length)...), true
	}
	digits := strings.TrimLeft(sought, "0")
	if len(digits) > c.Length || strings.HasPrefix(digits, "-") {
		return to, false
	}
	for range c.Length - len(digits) {
		to = append(to, '0')
	}
	return append(to, digits...), true
}

// Cut returns the first length characters of text, or all of a shorter one.
func Cut(text string, length int) string {
	for offset := range text {
		if length == 0 {
			return text[:offset]
		}
		length--
	}
	return text
}
