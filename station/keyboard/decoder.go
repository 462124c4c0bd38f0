package keyboard

import (
	"strings"
	"unicode/utf8"
)

const (
	bel = 0x07
	esc = 0x1b
	del = 0x7f

	// maxSequence bounds how much typing a sequence that never ends can swallow.
	maxSequence = 32
)

type state uint8

const (
	betweenKeys state = iota
	inLetter          // of several UTF-8 bytes
	afterEsc
	inCSI      // ESC [
	inSS3      // ESC O
	inLinuxKey // ESC [ [
	inReport   // ESC ], a terminal's late answer to some program's query
)

// A Decoder finds the same keys in a stream of bytes however it is cut into reads.
type Decoder struct {
	state   state
	held    []byte // the unfinished letter, or a sequence's parameters
	afterCR bool
	putty   bool // ESC O P to S come from the keypad, not from F1 to F4
	keys    []Key
}

// NewDecoder returns a decoder for the kind of terminal that TERM names.
func NewDecoder(term string) *Decoder {
	return &Decoder{putty: strings.HasPrefix(term, "putty")}
}

// Decode returns the keys that input completes, valid until the next call.
func (d *Decoder) Decode(input string) []Key {
	d.keys = d.keys[:0]
	for i := range len(input) {
		if !d.continues(input[i]) {
			d.begin(input[i])
		}
	}
	return d.keys
}

// Undecided reports whether the last byte was an ESC, which is either the Esc
// key or the start of another. Only a pause can tell: after one, call Pause.
func (d *Decoder) Undecided() bool { return d.state == afterEsc }

// Pause returns the Esc key if the decoder was undecided.
func (d *Decoder) Pause() []Key {
	if !d.Undecided() {
		return nil
	}
	d.state = betweenKeys
	return []Key{{Code: Esc}}
}

func (d *Decoder) emit(key Key) { d.keys = append(d.keys, key) }

// begin takes b as the first byte of a key.
func (d *Decoder) begin(b byte) {
	afterCR := d.afterCR
	d.state, d.held, d.afterCR = betweenKeys, d.held[:0], b == '\r'
	switch {
	case b == '\n' && afterCR, b == 0: // the tails of CR LF and CR NUL
	case b == '\r', b == '\n':
		d.emit(Key{Code: Enter})
	case b == '\t':
		d.emit(Key{Code: Tab})
	case b == '\b', b == del:
		d.emit(Key{Code: Backspace})
	case b == esc:
		d.state = afterEsc
	case b < ' ':
		d.emit(Ctrl(rune(b) + '@'))
	case b < utf8.RuneSelf:
		d.emit(Char(rune(b)))
	default:
		d.state = inLetter
		d.extendLetter(b)
	}
}

// continues takes b as the next byte of an unfinished key, if it can be.
func (d *Decoder) continues(b byte) bool {
	switch d.state {
	case betweenKeys:
		return false
	case inLetter:
		if utf8.RuneStart(b) {
			d.emit(Key{Code: Garbled})
			return false
		}
		d.extendLetter(b)
		return true
	case afterEsc:
		return d.introduce(b)
	default:
		return d.extendSequence(b)
	}
}

func (d *Decoder) extendLetter(b byte) {
	if d.held = append(d.held, b); !utf8.FullRune(d.held) {
		return
	}
	d.state = betweenKeys
	if char, size := utf8.DecodeRune(d.held); size > 1 {
		d.emit(Char(char))
	} else {
		d.emit(Key{Code: Garbled})
	}
}

func (d *Decoder) introduce(b byte) bool {
	switch b {
	case '[':
		d.state = inCSI
	case 'O':
		d.state = inSS3
	case ']':
		d.state = inReport
	case '\\': // ends a report
		d.state = betweenKeys
	default:
		d.emit(Key{Code: Esc})
		return false
	}
	return true
}

func (d *Decoder) extendSequence(b byte) bool {
	switch {
	case d.state == inReport && b == bel:
		d.state = betweenKeys
	case b < ' ' || b >= del || len(d.held) == maxSequence:
		return false
	case d.state == inReport || b < '@':
		d.held = append(d.held, b)
	case d.state == inCSI && b == '[' && len(d.held) == 0:
		d.state = inLinuxKey
	default:
		if key, known := d.sequence(b); known {
			d.emit(key)
		}
		d.state = betweenKeys
	}
	return true
}
