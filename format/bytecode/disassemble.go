package bytecode

import (
	"fmt"
	"strconv"
	"strings"
)

// Disassemble lists a verified program, an instruction to a line. The first
// instruction from each sheet line says so.
func (p *Program) Disassemble(scope Scope) string {
	var listing strings.Builder
	line := int32(0)
	for at, in := range p.Code {
		row := fmt.Sprintf("%6d  %-19s %s", at, shapes[in.Op].name, in.operands(scope))
		if in.Line != line {
			line = in.Line
			row = fmt.Sprintf("%-59s # line %d", row, line)
		}
		listing.WriteString(strings.TrimRight(row, " ") + "\n")
	}
	return listing.String()
}

func (in Instruction) operands(scope Scope) string {
	switch {
	case in.Op == CompareNumbers || in.Op == CompareTexts:
		return Relation(in.B).String()
	case in.Op == WithSmall:
		return shapes[in.B].name + " " + in.referent(scope)
	case in.B > 0:
		return fmt.Sprintf("%s(%d)", in.referent(scope), in.B)
	default:
		return in.referent(scope)
	}
}

func (in Instruction) referent(scope Scope) string {
	switch shapes[in.Op].a {
	case nothing:
		return ""
	case number:
		return scope.Pool.Numbers[in.A].String()
	case text:
		return strconv.Quote(scope.Pool.Texts[in.A])
	case field:
		if in.A == CurrentField {
			return "current"
		}
		return scope.Fields[in.A]
	case register:
		return fmt.Sprintf("X%02d", in.A)
	case coreTable:
		return scope.Pool.Tables[in.A].Name
	case discTable:
		return scope.DiscTables[in.A]
	case subprogram:
		return scope.Pool.Subprograms[in.A].Name
	case subformat:
		return scope.Subformats[in.A]
	default:
		return strconv.Itoa(int(in.A))
	}
}

// String returns the relation's operator.
func (r Relation) String() string {
	return [...]string{"never", "<", "=", "<=", ">", "<>", ">=", "always"}[r&(Less|Equal|Greater)]
}
