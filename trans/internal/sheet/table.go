package sheet

import (
	"errors"

	"keydisc/tables"
	"keydisc/trans/internal/source"
)

// table reads what follows the word TABLE.
func (r *reader) table(kind Kind, w *words) {
	r.openUnit(kind, w.unreservedName("table"))
	head := tables.Head{Name: r.unit.Name.Text, Argument: w.column()}
	if len(w.rest) > 0 {
		head.Function = w.column()
	}
	if w.finish("TABLE name type length [type length]"); !w.wrong {
		r.unit.Table, r.arguments = &tables.Table{Head: head}, map[string]source.Pos{}
	}
}

func (w *words) column() tables.Column {
	column := tables.Column{Numeric: choose(w, "a table's type", w.take(), "N", "AN") == "N"}
	length := w.take()
	if column.Length, _ = number(length.text); column.Length < 1 || column.Length > tables.MaxLength {
		w.fail(length.pos, source.IllegalLength, "want a length from 1 to %d here", tables.MaxLength)
	}
	return column
}

func (r *reader) entry(line *source.Line) {
	table := r.unit.Table
	if table == nil {
		return
	}
	w := split(line, r.report)
	wanted, form := 1, "one value"
	if table.Double() {
		wanted, form = 2, "an argument and a function"
	}
	if len(w.rest) != wanted {
		w.fail(start(line), source.IllegalArgumentCount, "an entry of %s is %s, with any text between apostrophes", table.Name, form)
	}
	entry := tables.Entry{Argument: w.value(table.Argument)}
	if table.Double() {
		entry.Function = w.value(table.Function)
	}
	if first, twice := r.arguments[entry.Argument]; twice {
		w.fail(start(line), source.DoubleDefined, "this argument is in the table already, at %s", first.Brief())
	}
	if !w.wrong {
		r.arguments[entry.Argument], table.Entries = start(line), append(table.Entries, entry)
	}
}

// value takes a number or a quoted text, and returns it as the column stores it.
func (w *words) value(column tables.Column) string {
	value := w.take()
	stored, err := column.Store(value.text)
	switch {
	case column.Numeric && (value.quoted || errors.Is(err, tables.ErrNotNumber)):
		w.fail(value.pos, source.IllegalType, "this column is of type N: want digits, with no sign or apostrophes")
	case !column.Numeric && !value.quoted:
		w.fail(value.pos, source.IllegalType, "this column is of type AN: want a text between apostrophes")
	case err != nil:
		w.fail(value.pos, source.IllegalLength, "%s", err)
	}
	return stored
}
