package rows

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// plainLetters spells out the letters that are not a plain one with an accent.
var plainLetters = strings.NewReplacer("Æ", "AE", "Ø", "OE", "Å", "AA", "Œ", "OE", "ß", "SS", "Ð", "D", "Þ", "TH", "Ł", "L")

// Spell returns a heading in the characters of a field name, A to Z and 0 to 9: "Købt år" gives KOEBTAAR.
func Spell(heading string) string {
	return strings.Map(func(char rune) rune {
		if char > unicode.MaxASCII || !unicode.IsLetter(char) && !unicode.IsDigit(char) {
			return -1
		}
		return char
	}, norm.NFD.String(plainLetters.Replace(strings.ToUpper(heading))))
}

// SpellNumbered is Spell for a heading that cannot be a name as it is. It starts with F and the column's number, from 1.
func SpellNumbered(heading string, column int) string {
	return fmt.Sprintf("F%d%s", column, Spell(heading))
}
