package vm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"math/big"
	"strings"
	"unicode/utf8"

	"keydisc/format"
)

// A picture lists, by rising number, the registers that hold something:
//
//	number, form, the count of keyed characters if the form has filledFlag, then for
//	  smallForm  the count of digits for DUP, and the value as a varint
//	  bigForm    the count of digits for DUP, and the value as a counted decimal
//	  textForm   the counted text, without trailing spaces
//
// Pictures are stored, so a form keeps its meaning for good.
const (
	smallForm byte = iota
	bigForm
	textForm

	filledFlag byte = 0x80
)

var errPicture = errors.New("a register picture is damaged")

// AppendPicture appends all the registers. Equal registers give equal bytes.
func (m *Machine) AppendPicture(to []byte) []byte { return appendPicture(to, m.registers) }

func appendPicture(to []byte, registers []register) []byte {
	for index := range registers {
		switch r := &registers[index]; {
		case r.holds == nothing:
		case r.holds == aText:
			to = appendCounted(r.appendHead(to, index, textForm), strings.TrimRight(r.text, " "))
		case r.number.big != nil:
			to = appendCounted(append(r.appendHead(to, index, bigForm), r.digits), r.number.String())
		default:
			to = binary.AppendVarint(append(r.appendHead(to, index, smallForm), r.digits), r.number.small)
		}
	}
	return to
}

func (r *register) appendHead(to []byte, index int, form byte) []byte {
	if r.filled {
		return append(to, byte(index), form|filledFlag, r.keyed)
	}
	return append(to, byte(index), form)
}

func appendCounted(to []byte, text string) []byte {
	return append(binary.AppendUvarint(to, uint64(len(text))), text...)
}

// Restore sets the registers from a picture. An empty one is the start of a
// batch. A damaged one is refused, and changes nothing.
func (m *Machine) Restore(picture []byte) error {
	if len(picture) == 0 {
		clear(m.registers)
		return nil
	}
	registers := make([]register, len(m.registers))
	for rest := picture; len(rest) > 0; {
		index := int(rest[0])
		if len(rest) < 3 || index >= len(registers) || m.length(index) == 0 {
			return errPicture
		}
		size := registers[index].read(rest[1], rest[2:], m.length(index))
		if size <= 0 {
			return errPicture
		}
		rest = rest[2+size:]
	}
	// Only the canonical form is sound: this finds repeats, disorder and overlong texts.
	if !bytes.Equal(appendPicture(make([]byte, 0, len(picture)), registers), picture) {
		return errPicture
	}
	m.registers = registers
	return nil
}

// read sets a register of the given length, and returns how many bytes it used, or 0 if they are damaged.
func (r *register) read(form byte, data []byte, length int) (size int) {
	if form&filledFlag != 0 && len(data) > 1 {
		if size = r.read(form&^filledFlag, data[1:], length); size <= 0 {
			return 0
		}
		r.filled, r.keyed = true, data[0]
		return 1 + size
	}
	if form == textForm {
		text, size := readCounted(data)
		if !utf8.ValidString(text) || strings.ContainsFunc(text, format.IsControl) {
			return 0
		}
		*r = register{holds: aText, text: fitted(text, length)}
		return size
	}
	*r = register{holds: aNumber, digits: data[0]}
	if form == smallForm {
		r.number.small, size = binary.Varint(data[1:])
	} else {
		var digits string
		digits, size = readCounted(data[1:])
		value, sound := new(big.Int).SetString(digits, 10)
		if !sound {
			return 0
		}
		r.number = fromBig(value)
	}
	if size <= 0 || r.number.small == math.MinInt64 || !r.number.fits(length) {
		return 0
	}
	return 1 + size
}

func readCounted(data []byte) (text string, size int) {
	count, start := binary.Uvarint(data)
	if start <= 0 || count > uint64(len(data)-start) {
		return "", 0
	}
	size = start + int(count)
	return string(data[start:size]), size
}
