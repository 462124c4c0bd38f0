package vm

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"keydisc/format/bytecode"
	"keydisc/tables"
)

var blanks = strings.Repeat(" ", bytecode.MaxRegisterLength)

// compareTexts orders two texts once the longer is cut to the length of the
// shorter. UTF-8 sorts as its code points do, so bytes can be compared.
func compareTexts(a, b string) int {
	a, b = cmp.Or(a, " "), cmp.Or(b, " ")
	shared := min(len(a), len(b))
	return strings.Compare(a[:shared], b[:shared])
}

// fitted cuts text to length characters, or fills it up with spaces.
func fitted(text string, length int) string {
	text = tables.Cut(text, length)
	return text + blanks[:length-utf8.RuneCountInString(text)]
}

// character returns the character at a position counted from 1.
func character(text string, position int) string {
	return tables.Cut(text[len(tables.Cut(text, position-1)):], 1)
}

// withCharacter puts the first character of source, or else a space, at a position of text.
func withCharacter(text string, position int, source string) string {
	return tables.Cut(text, position-1) + fitted(source, 1) + text[len(tables.Cut(text, position)):]
}

func digitText(digit int64) string { return "0123456789"[digit : digit+1] }
