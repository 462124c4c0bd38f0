package vm

import (
	"errors"
	"strings"
	"unicode/utf8"

	"keydisc/format"
	"keydisc/format/bytecode"
	"keydisc/tables"
)

// remember copies a D or I field to its register.
func (m *Machine) remember(field *format.Field, cell Cell) (err error) {
	r := &m.registers[field.Register]
	if field.Type.Numeric() {
		n, digits, _ := readNumeral(cell.Text, field.Type)
		if err = m.numberToRegister(n, field.Register, 0); err == nil {
			r.digits = uint8(digits)
		}
	} else {
		err = m.textToRegister(cell.Text, field.Register, 0)
	}
	if err == nil && field.Fill != format.Spaces && cell.Keyed < field.Length {
		r.filled, r.keyed = true, uint8(cell.Keyed)
	}
	return err
}

// Duplicate returns what DUP keys into a C, D or I field, as an operator would
// have typed it. The text fits the field, and is empty if the register was
// copied from a numeric field that was all fill.
func (m *Machine) Duplicate(field *format.Field) (text string, minus bool, err error) {
	if field.Register == 0 {
		return "", false, errors.New("DUP is only for fields of kind C, D or I")
	}
	r := &m.registers[field.Register]
	text, minus, err = r.spell(field)
	switch {
	case field.Fill == format.Spaces:
		text = withoutFill(field, text, 0)
	case r.filled:
		text = withoutFill(field, text, int(r.keyed))
	}
	return text, minus, err
}

func (r *register) spell(field *format.Field) (text string, minus bool, err error) {
	switch numeric := field.Type.Numeric(); {
	case r.holds == nothing:
		return "", false, errors.New("there is nothing to duplicate yet: key the field")
	case numeric != (r.holds == aNumber):
		return "", false, wrongType(registerName(field.Register), numeric)
	case !numeric:
		text = tables.Cut(r.text, field.Length)
		return text, false, field.CheckType(text, false)
	case field.Kind == format.Increment:
		next, err := bigArithmetic(bytecode.Add, r.number, number{small: 1})
		if err != nil {
			return "", false, err
		}
		return asKeyed(next, field, int(r.digits))
	default:
		return asKeyed(r.number, field, int(r.digits))
	}
}

// withoutFill drops the fill that the field will put back, down to so many
// characters. Dumps and offers would otherwise take it for keyed.
func withoutFill(field *format.Field, text string, keep int) string {
	sign, fill, cut := "", string(rune(field.Fill)), strings.CutPrefix
	if field.Justify == format.Left {
		cut = strings.CutSuffix
	}
	if field.Type == format.Signed && strings.HasPrefix(text, "-") {
		sign, text = "-", text[1:]
	}
	for found := true; found && len(sign)+utf8.RuneCountInString(text) > keep; {
		text, found = cut(text, fill)
	}
	return sign + text
}
