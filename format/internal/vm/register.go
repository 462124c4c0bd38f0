package vm

import (
	"errors"
	"fmt"

	"keydisc/format"
	"keydisc/format/bytecode"
	"keydisc/tables"
)

// A holding says what was last stored in a register. Pictures keep these values.
type holding uint8

const (
	nothing holding = iota
	aNumber
	aText
)

type register struct {
	holds  holding
	digits uint8 // how many DUP gives at least: 1, or as many as its field held
	number number
	text   string // of the register's full length
}

func registerName(index int) string { return fmt.Sprintf("X%02d", index) }

func (m *Machine) length(index int) int { return int(m.pool.Registers[index]) }

// misuse says why a register cannot be read as a number or a text at a subscript.
func (m *Machine) misuse(index, subscript int, numberWanted bool) error {
	if subscript > m.length(index) {
		return noPosition(registerName(index), subscript)
	}
	if m.registers[index].holds == nothing {
		return fmt.Errorf("%s must be given a whole value before one position", registerName(index))
	}
	return wrongType(registerName(index), numberWanted)
}

func (m *Machine) registerNumber(index, subscript int) (number, error) {
	r, length := &m.registers[index], m.length(index)
	switch {
	case r.holds == aText || subscript > length:
		return number{}, m.misuse(index, subscript, true)
	case subscript > 0:
		return number{small: r.number.digit(length - subscript)}, nil
	default:
		return r.number, nil
	}
}

func (m *Machine) registerText(index, subscript int) (string, error) {
	r, length := &m.registers[index], m.length(index)
	if r.holds == aNumber || subscript > length {
		return "", m.misuse(index, subscript, false)
	}
	text := r.text
	if r.holds == nothing {
		text = blanks[:length]
	}
	if subscript > 0 {
		return character(text, subscript), nil
	}
	return text, nil
}

func (m *Machine) registerShown(index, subscript int) (string, error) {
	r := &m.registers[index]
	switch {
	case r.holds != aNumber:
		return m.registerText(index, subscript)
	case subscript > 0:
		digit, err := m.registerNumber(index, subscript)
		return digitText(digit.small), err
	case r.number.negative():
		return "-" + r.number.digits(m.length(index)), nil
	default:
		return r.number.digits(m.length(index)), nil
	}
}

func (m *Machine) numberToRegister(n number, index, subscript int) error {
	r, length := &m.registers[index], m.length(index)
	if subscript > 0 {
		if r.holds != aNumber || subscript > length {
			return m.misuse(index, subscript, true)
		}
		digit, err := n.asDigit()
		if err != nil {
			return err
		}
		n = r.number.withDigit(length-subscript, digit)
	}
	if !n.fits(length) {
		return fmt.Errorf("%s is too long for %s, of length %d", n.brief(), registerName(index), length)
	}
	m.setRegister(index, register{holds: aNumber, digits: 1, number: n})
	return nil
}

func (m *Machine) textToRegister(text string, index, subscript int) error {
	r, length := &m.registers[index], m.length(index)
	if subscript > 0 {
		if r.holds != aText || subscript > length {
			return m.misuse(index, subscript, false)
		}
		text = withCharacter(r.text, subscript, text)
	}
	m.setRegister(index, register{holds: aText, text: fitted(text, length)})
	return nil
}

// remember copies a D or I field to its register.
func (m *Machine) remember(field *format.Field, stored string) error {
	if !field.Type.Numeric() {
		return m.textToRegister(stored, field.Register, 0)
	}
	n, digits, _ := readNumeral(stored, field.Type)
	if err := m.numberToRegister(n, field.Register, 0); err != nil {
		return err
	}
	m.registers[field.Register].digits = uint8(digits)
	return nil
}

// Duplicate returns what DUP keys into a C, D or I field, as an operator would
// have typed it. The text fits the field, and is empty if the register was
// copied from a numeric field that was all fill.
func (m *Machine) Duplicate(field *format.Field) (text string, minus bool, err error) {
	if field.Register == 0 {
		return "", false, errors.New("DUP is only for fields of kind C, D or I")
	}
	r, numeric := &m.registers[field.Register], field.Type.Numeric()
	switch {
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
