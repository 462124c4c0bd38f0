package format

import "strings"

// Printable returns text with each control character and each byte that is not
// UTF-8 replaced by U+FFFD, so that it can do nothing to a terminal or a log.
func Printable(text string) string {
	return strings.Map(func(char rune) rune {
		if IsControl(char) {
			return '\ufffd'
		}
		return char
	}, text)
}
