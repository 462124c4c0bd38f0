// Package source holds the lines that TRANS reads and what it has to say about them.
package source

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// MaxBytes is the size of the largest text sheet.
const MaxBytes = 4 << 20

// A Line is one line of a text sheet, or what a keyed record says, written as one.
type Line struct {
	Sheet  string // the file or batch
	Number int    // of the line or record
	Text   string

	Keyed  string // for a record, its place in words
	Symbol int    // for a record, the number of the line's first symbol
	Stored bool   // it comes from the library, so its warnings have been given
}

// A Pos is a place in a line.
type Pos struct {
	Line   *Line
	Offset int // in bytes
}

// A Name is a name where it stands on a sheet.
type Name struct {
	Pos  Pos
	Text string // whole, in capitals
}

// Significant is how many characters identify a name.
const Significant = 5

// Key returns the characters that identify the name.
func (n Name) Key() string { return n.Text[:min(len(n.Text), Significant)] }

// Split decodes a text sheet as editors save it, and cuts it into lines.
// It returns none if the data is no text sheet, and reports why.
func Split(sheet string, data []byte, report *Report) []*Line {
	start := Pos{Line: &Line{Sheet: sheet, Number: 1}}
	if len(data) > MaxBytes {
		report.Errorf(start, IllegalLength, "a sheet has at most %d MiB; build a large table with disct", MaxBytes>>20)
		return nil
	}
	text, problem := decode(data)
	if problem != "" {
		report.Errorf(start, IllegalSymbol, "%s; save it as plain text in UTF-8", problem)
		return nil
	}
	// DOS editors end a file with Ctrl-Z, and files joined end to end keep their byte order marks.
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(strings.TrimSuffix(text, "\x1a"))
	var lines []*Line
	number := 0
	for text := range strings.SplitSeq(norm.NFC.String(text), "\n") {
		number++
		lines = append(lines, &Line{Sheet: sheet, Number: number, Text: strings.TrimRightFunc(text, IsBlank)})
	}
	return lines
}

func decode(data []byte) (text, problem string) {
	if order, wide := utf16Order(data); wide {
		decoded, err := unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
		if err != nil || bytes.ContainsRune(decoded, utf8.RuneError) {
			return "", "the file is damaged UTF-16"
		}
		data = decoded
	}
	switch {
	case bytes.IndexByte(data, 0) >= 0:
		return "", "the file is not a text sheet"
	case utf8.Valid(data):
		return string(data), ""
	case bytes.ContainsFunc(data, func(char rune) bool { return 'À' <= char && char <= 'ÿ' || char == '\ufeff' }):
		return "", "the file mixes UTF-8 with another encoding"
	}
	decoded, err := charmap.Windows1252.NewDecoder().Bytes(data)
	if err != nil || bytes.ContainsRune(decoded, utf8.RuneError) {
		return "", "the file is in neither UTF-8, UTF-16 nor Windows-1252"
	}
	return string(decoded), ""
}

// utf16Order knows UTF-16 by its byte order mark, or by the zeros in a sheet's first characters, which are ASCII.
func utf16Order(data []byte) (order unicode.Endianness, wide bool) {
	switch {
	case len(data) < 2:
		return order, false
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	default:
		return unicode.BigEndian, data[0] == 0xfe && data[1] == 0xff || data[0] == 0 && data[1] != 0
	}
}

// IsBlank reports whether char parts words. Text pasted from a document often has no-break spaces.
func IsBlank(char rune) bool { return char == ' ' || char == '\t' || char == '\f' || char == '\u00a0' }

// IsCurlyQuote reports whether char is one that word processors put in place of a straight quote.
func IsCurlyQuote(char rune) bool { return strings.ContainsRune("‘’‚“”„´`", char) }

// CurlyAdvice says how to mend a curly quote.
const CurlyAdvice = "this is a curly quote; put texts between straight apostrophes, as in 'TEXT'"
