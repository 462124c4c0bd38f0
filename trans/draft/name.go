package draft

import (
	"keydisc/tables/rows"
	"keydisc/trans/internal/source"
	"keydisc/trans/internal/syntax"
)

// names holds the identifying part of each field name given out.
type names map[string]bool

// give returns a field name for the heading of a column, which counts from 1. One
// that is reserved, or alike in five characters to another, starts with the column's number.
func (taken names) give(heading string, column int) string {
	name := source.Name{Text: rows.Spell(heading)}
	for ; name.Text == "" || name.Text[0] < 'A' || syntax.Reserved(name.Text) != "" || taken[name.Key()]; column++ {
		name.Text = rows.SpellNumbered(heading, column)
	}
	taken[name.Key()] = true
	return name.Text
}
