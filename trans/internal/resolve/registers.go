package resolve

import (
	"fmt"
	"maps"
	"slices"

	"keydisc/trans/internal/source"
	"keydisc/trans/internal/syntax"
)

// Registers holds the registers that a unit mentions, by number.
type Registers map[int]*Register

// A Register is what a unit says of one register.
type Register struct {
	Length int

	used    source.Pos // first; for a subprogram's register, the PERFORM
	usedBy  string     // that subprogram
	defined string     // where Length comes from, in words
	longest int        // of the fields that name it in their register column
}

func (rs Registers) mention(number int, pos source.Pos, subprogram string) *Register {
	if rs[number] == nil {
		rs[number] = &Register{used: pos, usedBy: subprogram}
	}
	return rs[number]
}

func (p *program) define(define *syntax.Define) {
	pos := define.Register.Pos
	register := p.unit.Registers.mention(define.Register.Index, pos, "")
	switch register.Length {
	case 0:
		register.Length, register.defined = define.Length, "at "+pos.Brief()
	case define.Length:
	default:
		p.report.Errorf(pos, source.DoubleDefined, "%s is given length %d %s; a register has one length",
			define.Register.Text, register.Length, register.defined)
	}
}

func (p *program) inheritRegisters(called *Unit, pos source.Pos) {
	for _, number := range slices.Sorted(maps.Keys(called.Registers)) {
		theirs, ours := called.Registers[number], p.unit.Registers.mention(number, pos, called.Name.Text)
		switch {
		case theirs.Length == 0 || theirs.Length == ours.Length:
		case ours.Length == 0:
			ours.Length, ours.defined = theirs.Length, "by subprogram "+called.Name.Text
		case p.firstMiss(fmt.Sprint("length of ", number)):
			p.report.Errorf(pos, source.DoubleDefined, "%s gives X%02d length %d, but it is given %d %s; use another register",
				called.Name.Text, number, theirs.Length, ours.Length, ours.defined)
		}
	}
}

// settleRegisters gives each register of a format its length.
func (r *Resolver) settleRegisters(unit *Unit) {
	for _, number := range slices.Sorted(maps.Keys(unit.Registers)) {
		register := unit.Registers[number]
		if register.Length == 0 {
			register.Length = register.longest
		}
		switch {
		case register.Length > 0 || unit.doubtful:
		case register.usedBy != "":
			r.report.Errorf(register.used, source.Undefined, "%s uses X%02d, which has no length; add DEFINE X%02[2]d and its length", register.usedBy, number)
		default:
			r.report.Errorf(register.used, source.Undefined, "X%02d has no length; add DEFINE X%02[1]d and its length", number)
		}
	}
}
