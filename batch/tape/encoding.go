package tape

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// An Encoding gives each character that it has one byte.
type Encoding struct {
	Name   string
	EBCDIC bool

	chars [256]rune // utf8.RuneError where a byte stands for nothing
	bytes map[rune]byte
}

// IBM037 is the encoding of labels, and of records unless another is chosen.
var IBM037 = newEncoding("ibm037", charmap.CodePage037.DecodeByte)

var encodings = []*Encoding{
	newEncoding("ascii", func(b byte) rune {
		if b >= utf8.RuneSelf {
			return utf8.RuneError
		}
		return rune(b)
	}),
	newEncoding("latin1", charmap.ISO8859_1.DecodeByte),
	IBM037,
	newEncoding("ibm1047", charmap.CodePage1047.DecodeByte),
	newEncoding("ibm1140", charmap.CodePage1140.DecodeByte),
	newEncoding("ibm277", func(b byte) rune {
		if char, moved := danish[b]; moved {
			return char
		}
		return charmap.CodePage037.DecodeByte(b)
	}),
}

// danish holds the bytes in which code page 277, which x/text lacks, differs from 037.
var danish = map[byte]rune{
	0x47: '}', 0x4A: '#', 0x4F: '!', 0x5A: '¤', 0x5B: 'Å', 0x5F: '^', 0x67: '$', 0x6A: 'ø',
	0x70: '¦', 0x7B: 'Æ', 0x7C: 'Ø', 0x80: '@', 0x9C: '{', 0x9E: '[', 0x9F: ']', 0xA1: 'ü',
	0xB0: '¢', 0xBA: '¬', 0xBB: '|', 0xC0: 'æ', 0xD0: 'å', 0xDC: '~',
}

func newEncoding(name string, decode func(byte) rune) *Encoding {
	e := &Encoding{Name: name, EBCDIC: decode(0xF0) == '0', bytes: map[rune]byte{}}
	for b := range e.chars {
		if e.chars[b] = decode(byte(b)); e.chars[b] != utf8.RuneError {
			e.bytes[e.chars[b]] = byte(b)
		}
	}
	return e
}

// EncodingNames lists the encodings, with commas between.
func EncodingNames() string {
	names := make([]string, len(encodings))
	for i, e := range encodings {
		names[i] = e.Name
	}
	return strings.Join(names, ", ")
}

// EncodingNamed finds an encoding, whatever the name's letter case and hyphens.
func EncodingNamed(name string) (*Encoding, error) {
	for _, e := range encodings {
		if strings.EqualFold(e.Name, strings.ReplaceAll(name, "-", "")) {
			return e, nil
		}
	}
	return nil, fmt.Errorf("%q is not one of the encodings %s", name, EncodingNames())
}

// Append appends the bytes of text. A character that the encoding lacks is an error: nothing stands in for it.
func (e *Encoding) Append(to []byte, text string) ([]byte, error) {
	for _, char := range text {
		b, found := e.bytes[char]
		if !found {
			return to, fmt.Errorf("the encoding %s has no %q (%U)", e.Name, char, char)
		}
		to = append(to, b)
	}
	return to, nil
}

// Decode returns the text of data, with U+FFFD for a byte that stands for nothing.
func (e *Encoding) Decode(data []byte) string {
	var text strings.Builder
	for _, b := range data {
		text.WriteRune(e.chars[b])
	}
	return text.String()
}
