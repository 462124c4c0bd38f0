package vm

import (
	"errors"
	"fmt"
	"strings"

	"keydisc/tables"
)

// A disc table may have been built anew since the format was translated.
var errTableChanged = errors.New("the table no longer has the types that the format was translated for")

// A function is what a table search found.
type function struct {
	column tables.Column
	stored string
}

func (f function) number() (number, error) {
	if !f.column.Numeric || strings.Trim(f.stored, "0123456789") != "" {
		return number{}, errTableChanged
	}
	return fromDigits(f.stored), nil
}

func (f function) text() (string, error) {
	if f.column.Numeric || f.column.Length == 0 {
		return "", errTableChanged
	}
	return f.stored, nil
}

func (m *Machine) findText(table *tables.Table, sought string) {
	m.function.column = table.Function
	m.function.stored, m.flag = table.Find(sought)
}

func (m *Machine) findNumber(table *tables.Table, sought number) {
	if sought.big != nil {
		m.findText(table, sought.String())
		return
	}
	m.function.column = table.Function
	m.function.stored, m.flag = table.FindNumber(sought.small)
}

func (m *Machine) findOnDisc(table, sought string, numeric bool) error {
	if m.disc == nil {
		return fmt.Errorf("disc table %s is not at hand", table)
	}
	answer, err := m.disc.Lookup(table, sought)
	if err != nil {
		return err
	}
	if answer.Head.Argument.Numeric != numeric {
		return errTableChanged
	}
	m.function, m.flag = function{answer.Head.Function, answer.Function}, answer.Found
	return nil
}
