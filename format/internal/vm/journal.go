package vm

import "keydisc/format/bytecode"

// A journal holds what a run has overwritten, each thing once, so that a long
// loop does not make it grow.
type journal struct {
	text      string // of the current cell
	registers []savedRegister
	saved     [bytecode.LastRegister + 1]bool
	invalid   []bool // of the cells up to the current one; empty until a SET
}

type savedRegister struct {
	number int
	was    register
}

func (j *journal) begin(text string) {
	for i := range j.registers {
		j.saved[j.registers[i].number] = false
	}
	j.text, j.registers, j.invalid = text, j.registers[:0], j.invalid[:0]
}

func (m *Machine) setRegister(number int, to register) {
	if !m.journal.saved[number] {
		m.journal.saved[number] = true
		m.journal.registers = append(m.journal.registers, savedRegister{number, m.registers[number]})
	}
	m.registers[number] = to
}

func (m *Machine) setInvalid(index int, invalid bool) {
	if len(m.journal.invalid) == 0 {
		for _, cell := range m.cells[:m.current+1] {
			m.journal.invalid = append(m.journal.invalid, cell.Invalid)
		}
	}
	m.cells[index].Invalid = invalid
}

func (m *Machine) undo() {
	m.cells[m.current].Text = m.journal.text
	for _, saved := range m.journal.registers {
		m.registers[saved.number] = saved.was
	}
	for index, invalid := range m.journal.invalid {
		m.cells[index].Invalid = invalid
	}
}
