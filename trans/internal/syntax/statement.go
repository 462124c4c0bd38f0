package syntax

import (
	"math/big"
	"slices"

	"keydisc/trans/internal/source"
)

func (p *parser) atLabel() bool { return p.peek().symbol == name && p.tokens[p.at+1].symbol == ":" }

// statement parses labels and an action, which may be an IF only if conditional.
func (p *parser) statement(conditional bool) *Statement {
	statement := new(Statement)
	for p.atLabel() {
		statement.Labels = append(statement.Labels, p.take().Name)
		p.take()
	}
	verb := p.peek()
	switch {
	case verb.symbol == endOfProgram && statement.Labels != nil:
		p.failAt(statement.Labels[0].Pos, source.IllegalSymbol, "a label needs a statement after it; an empty NOTE, will do")
	case verb.symbol != endOfProgram && p.tokens[p.at+1].symbol == ":" && Reserved(verb.Text) != "":
		p.fail(source.IllegalSymbol, "%s is reserved, so a label needs another name", Reserved(verb.Text))
	case !verb.isVerb():
		p.noVerb()
	case verb.symbol == "IF" && !conditional:
		p.fail(source.IllegalSymbol, "an IF cannot follow THEN or AT END; join the conditions with AND, or use GOTO")
	case p.statements > MaxNesting:
		p.fail(source.Stack, "statements lie more than %d deep; part them with GOTO", MaxNesting)
	}
	p.statements++
	statement.Pos, statement.Action = verb.Pos, p.action(p.take())
	p.statements--
	return statement
}

func (p *parser) noVerb() {
	switch next := p.peek(); {
	case next.symbol == "ELSE":
		p.fail(source.IllegalSymbol, "an ELSE needs an IF before it, and no comma or semicolon just before")
	case next.symbol == name && p.tokens[p.at+1].isVerb():
		p.failAt(next.end, source.IllegalTerminator, "a label ends with a colon")
	case next.symbol == name && p.at >= 2 && p.tokens[p.at-2].symbol == "NOTE" && source.Nearest(next.Text, slices.Values(verbs)) == "":
		p.fail(source.IllegalSymbol, "%s begins no statement; a NOTE ends at its first comma or semicolon", next)
	case (next.symbol == name || next.symbol == register) && p.tokens[p.at+1].symbol == "=":
		p.fail(source.IllegalSymbol, "%s begins no statement; put COMPUTE before it", next)
	case next.symbol == name:
		p.fail(source.IllegalSymbol, "%s begins no statement%s", next, source.Hint(next.Text, slices.Values(verbs)))
	case next.symbol == numberConstant || next.symbol == textConstant:
		p.fail(source.IllegalSymbol, "want a statement here, not %s; spaces part constants, and a comma ends the statement", next)
	default:
		p.unexpected("a statement")
	}
}

func (p *parser) action(verb token) Action {
	switch verb.symbol {
	case "ALARM":
		return &Alarm{Text: p.operand()}
	case "ALLOW", "DISALLOW":
		return p.allow(verb.symbol == "DISALLOW")
	case "COMPUTE":
		return &Compute{To: p.operandBefore("="), Value: p.expression()}
	case "CONNECT":
		return &Connect{Left: p.operandBefore("TO"), Right: p.operandBefore("GIVING"), To: p.operand()}
	case "DEFINE":
		return &Define{
			Register: p.register(p.expectAs(register, "a register from X01 to X99")),
			Length:   p.count("a register's length", source.IllegalSymbol, source.TooManyItems),
		}
	case "DISPLAY":
		return &Display{Text: p.operand()}
	case "END":
		return p.end()
	case "GOTO":
		return &Goto{Label: p.expectAs(name, "a label").Name}
	case "IF":
		return p.conditional()
	case "LIMIT":
		return p.limit()
	case "MOVE":
		return &Move{From: p.operandBefore("TO"), To: p.operand()}
	case "PERFORM":
		return &Perform{Subprogram: p.expectAs(name, "a subprogram's name").Name}
	case "SEARCH":
		return p.search()
	case "SELECT":
		return p.selection()
	case "SET":
		return &Set{p.validity(&Operand{Name: p.expectAs(name, "a field's name").Name, Class: Field})}
	case "SKIP":
		skip := &Skip{Count: p.count("the number of fields to skip", source.IllegalSymbol, source.TooManyItems)}
		p.expectAs("FIELD", "FIELDS")
		return skip
	default:
		return &Note{}
	}
}

func (p *parser) operandBefore(symbol Symbol) *Operand {
	operand := p.operand()
	p.expect(symbol)
	return operand
}

func (p *parser) allow(disallow bool) *Allow {
	allow := &Allow{Disallow: disallow}
	if next := p.peek().symbol; next == name || next == "DISC" {
		allow.Table = p.tableName()
		return allow
	}
	for {
		switch p.peek().symbol {
		case textConstant:
			allow.Constants = append(allow.Constants, p.operand())
		case numberConstant, "+", "-":
			allow.Constants = append(allow.Constants, p.signedConstant())
		default:
			if allow.Constants == nil {
				p.unexpected("constants or a table's name")
			}
			return allow
		}
		if len(allow.Constants) > maxItems {
			p.failAt(allow.Constants[maxItems].Pos, source.TooManyItems, "a list has at most %d constants; use a table", maxItems)
		}
	}
}

func (p *parser) tableName() *TableName {
	return &TableName{Disc: p.accept("DISC"), Name: p.expectAs(name, "a table's name").Name}
}

func (p *parser) signedConstant() *Operand {
	constant := &Operand{Name: source.Name{Pos: p.peek().Pos}, Class: Number, Type: Numeric}
	if !p.accept("+") && p.accept("-") {
		constant.Text = "-"
	}
	constant.Text += p.expect(numberConstant).Text
	return constant
}

// Value returns the value of a numeric constant.
func (e *Operand) Value() *big.Int {
	value, _ := new(big.Int).SetString(e.Text, 10)
	return value
}

func (p *parser) limit() *Limit {
	limit := &Limit{Low: p.signedConstant(), High: p.signedConstant()}
	if limit.High.Value().Cmp(limit.Low.Value()) < 0 {
		p.failAt(limit.High.Pos, source.IllegalSymbol, "the second limit is below the first; give the lowest value first")
	}
	return limit
}

func (p *parser) end() *End {
	end := &End{Subformat: p.accept("SUBFORMAT")}
	if next := p.peek(); next.symbol != "," && next.symbol != endOfProgram {
		p.fail(source.IllegalStatement, "END and END SUBFORMAT are followed by a comma and nothing else, not by %s", next)
	}
	return end
}

func (p *parser) conditional() *If {
	conditional := &If{Condition: p.expression()}
	p.expect("THEN")
	conditional.Then = p.sentence(false)
	if p.accept("ELSE") {
		conditional.Else = p.sentence(true)
	}
	return conditional
}

func (p *parser) sentence(conditional bool) []*Statement {
	sentence := []*Statement{p.statement(conditional)}
	for p.accept(";") {
		sentence = append(sentence, p.statement(conditional))
	}
	return sentence
}

func (p *parser) search() *Search {
	search := &Search{Sought: p.operandBefore("IN"), Table: p.tableName()}
	p.expect("GIVING")
	search.To = p.operand()
	p.expectAs("AT", "AT END and a statement")
	p.expect("END")
	search.AtEnd = p.statement(false)
	return search
}

func (p *parser) selection() *Select {
	p.expect("SUBFORMAT")
	if p.peek().symbol == numberConstant {
		return &Select{Subformat: p.take().Name}
	}
	return &Select{Subformat: p.expectAs(name, "a subformat's letter or digit").Name}
}
