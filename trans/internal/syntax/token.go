// Package syntax scans and parses the statements of a field program or a subprogram.
package syntax

import (
	"slices"
	"strings"

	"keydisc/format"
	"keydisc/trans/internal/source"
)

// A Symbol is a kind of token. A reserved name or a mark is its own spelling.
type Symbol string

// The symbols that stand for many spellings, in the words that a message uses.
const (
	name           Symbol = "a name"
	register       Symbol = "a register"
	numberConstant Symbol = "a number"
	textConstant   Symbol = "a text"
	endOfProgram   Symbol = "the end of the program"
	misread        Symbol = "a mistake" // which the scanner has reported
)

var (
	verbs = []string{
		"ALARM", "ALLOW", "COMPUTE", "CONNECT", "DEFINE", "DISALLOW", "DISPLAY", "END", "GOTO",
		"IF", "LIMIT", "MOVE", "NOTE", "PERFORM", "SEARCH", "SELECT", "SET", "SKIP",
	}
	otherReserved = []string{
		"AND", "AT", "DISC", "ELSE", "FIELD", "GIVING", "IN", "INVALID", "MOD", "NOT", "OR",
		"SUBFORMAT", "THEN", "TO", "VALID",
	}
	reserved = func() map[string]Symbol {
		byKey := map[string]Symbol{}
		for _, word := range slices.Concat(verbs, otherReserved) {
			byKey[format.Identify(word)] = Symbol(word)
		}
		return byKey
	}()
)

// A token is a symbol as it was written. Its text is in capitals, unless it is a text constant.
type token struct {
	source.Name
	symbol Symbol
	end    source.Pos
}

func (t token) isVerb() bool { return slices.Contains(verbs, string(t.symbol)) }

// String describes the token in a message.
func (t token) String() string {
	switch word, isReserved := reserved[t.Key()]; {
	case t.symbol == endOfProgram || t.symbol == textConstant:
		return string(t.symbol)
	case t.symbol == ",":
		return "a comma"
	case t.symbol == ";":
		return "a semicolon"
	case isReserved && !strings.HasPrefix(t.Text, string(word)):
		return t.Text + ", which reads as " + string(word)
	default:
		return t.Text
	}
}

// classify returns the symbol of a word in capitals.
func classify(word string) Symbol {
	if symbol, isReserved := reserved[format.Identify(word)]; isReserved {
		return symbol
	}
	if len(word) == 3 && word[0] == 'X' && isDigit(rune(word[1])) && isDigit(rune(word[2])) {
		return register
	}
	return name
}

// Reserved returns the reserved name that a word in capitals reads as, or "".
func Reserved(word string) string {
	switch symbol := classify(word); symbol {
	case name:
		return ""
	case register:
		return word
	default:
		return string(symbol)
	}
}

// IsVerb reports whether a word in capitals begins a statement.
func IsVerb(word string) bool { return token{symbol: classify(word)}.isVerb() }

// IsName reports whether a word is a letter followed by letters and digits.
func IsName(word string) bool {
	return word != "" && isLetter(rune(word[0])) &&
		!strings.ContainsFunc(word, func(char rune) bool { return !isLetter(char) && !isDigit(char) })
}

func isLetter(char rune) bool { return 'A' <= char && char <= 'Z' || 'a' <= char && char <= 'z' }
func isDigit(char rune) bool  { return '0' <= char && char <= '9' }
