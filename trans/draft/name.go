package draft

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"keydisc/trans/internal/source"
	"keydisc/trans/internal/syntax"
)

// plainLetters spells out the letters that are not a plain one with an accent.
var plainLetters = strings.NewReplacer("Æ", "AE", "Ø", "OE", "Å", "AA", "Œ", "OE", "ß", "SS", "Ð", "D", "Þ", "TH", "Ł", "L")

// spell keeps the letters and digits of a heading, in capitals.
func spell(heading string) string {
	return strings.Map(func(char rune) rune {
		if unicode.IsLetter(char) || unicode.IsDigit(char) {
			return unicode.ToUpper(char)
		}
		return -1
	}, heading)
}

// names holds the identifying part of each field name given out.
type names map[string]bool

// give returns a field name for the heading of a column, which counts from 1. One
// that is reserved, or alike in five characters to another, starts with the column's number.
func (taken names) give(heading string, column int) string {
	plain := strings.Map(func(char rune) rune {
		if char > unicode.MaxASCII {
			return -1
		}
		return char
	}, norm.NFD.String(plainLetters.Replace(spell(heading))))
	name := source.Name{Text: plain}
	for ; name.Text == "" || name.Text[0] < 'A' || syntax.Reserved(name.Text) != "" || taken[name.Key()]; column++ {
		name.Text = fmt.Sprintf("F%d%s", column, plain)
	}
	taken[name.Key()] = true
	return name.Text
}
