package vm

import "fmt"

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
	filled bool  // its field had zeros or stars for fill, beside
	keyed  uint8 // so many keyed characters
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
