package importer

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keydisc/format"
	"keydisc/supervisor/internal/layout"
	"keydisc/tables/rows"
)

// none stands for a column or subformat that there is not.
const none = -1

// identifying is how many characters of a name a keyed coding sheet holds.
const identifying = 5

// A table is a CSV file or worksheet whose columns have been matched to fields.
type table struct {
	*rows.Table
	header  rows.Row
	columns [][]int // by subformat and field description: the column, or none
	used    []bool  // by column: some field has it
	matched int     // how many are used

	subformatColumn, recordColumn, batchColumn int
	subformat                                  int // of every row, or none

	next  rows.Row // read ahead, to merge worksheets
	order int      // next's record number
}

// abbreviates reports whether a field's name is a heading cut as a keyed sheet cuts it.
func abbreviates(name, heading string) bool {
	return len(name) == identifying && strings.HasPrefix(heading, name)
}

var columnNumber = regexp.MustCompile(`^F\d+$`)

// isNumbered reports whether a field's name could be a heading as rows.SpellNumbered gives it.
func isNumbered(name, heading string) bool {
	number, found := strings.CutSuffix(name, heading)
	return found && columnNumber.MatchString(number) && strings.Trim(heading, "0123456789") != ""
}

// fieldNames returns the spelling of each field that has a length, once.
func fieldNames(f *format.Format) []string {
	var names []string
	for s := range f.Subformats {
		for i, field := range f.Subformats[s].Fields {
			if name := rows.Spell(layout.FieldName(&f.Subformats[s], i)); field.Length > 0 && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func newTable(source *rows.Table, f *format.Format) (*table, error) {
	names := fieldNames(f)
	header, err := source.Header(func(heading string) bool {
		heading = rows.Spell(heading)
		return slices.ContainsFunc(names, func(name string) bool {
			return name == heading || abbreviates(name, heading) || isNumbered(name, heading)
		})
	})
	if err != nil {
		return nil, err
	}
	t := &table{Table: source, header: header, used: make([]bool, len(header.Cells)), subformat: none}
	t.subformatColumn, t.recordColumn, t.batchColumn = t.key(layout.SubformatKey, f), t.key(layout.RecordKey, f), t.key(layout.BatchKey, f)
	columnOf := map[string]int{}
	for _, name := range names {
		column, err := t.find(name, names)
		if err != nil {
			return nil, err
		}
		if columnOf[name] = column; column != none {
			t.used[column] = true
			t.matched++
		}
	}
	for s := range f.Subformats {
		columns := make([]int, len(f.Subformats[s].Fields))
		for i, field := range f.Subformats[s].Fields {
			if columns[i] = none; field.Length > 0 {
				columns[i] = columnOf[rows.Spell(layout.FieldName(&f.Subformats[s], i))]
			}
		}
		t.columns = append(t.columns, columns)
	}
	return t, nil
}

func (t *table) key(key layout.Key, f *format.Format) int {
	heading := key.Heading(f)
	return slices.IndexFunc(t.header.Cells, func(cell rows.Cell) bool { return strings.EqualFold(cell.Text, heading) })
}

func (t *table) isKey(column int) bool {
	return column == t.subformatColumn || column == t.recordColumn || column == t.batchColumn
}

// find returns the column for a field's name. A whole name goes before an abbreviated one.
func (t *table) find(name string, names []string) (int, error) {
	var whole, abbreviated []int
	for column, cell := range t.header.Cells {
		switch heading := rows.Spell(cell.Text); {
		case t.isKey(column):
		case heading == name, rows.SpellNumbered(cell.Text, column+1) == name:
			whole = append(whole, column)
		case abbreviates(name, heading) && !slices.Contains(names, heading):
			abbreviated = append(abbreviated, column)
		}
	}
	if len(whole) == 0 {
		whole = abbreviated
	}
	switch len(whole) {
	case 0:
		return none, nil
	case 1:
		return whole[0], nil
	}
	return none, fmt.Errorf("%s: both this column and column %d could be the field %s: rename one", t.header.Place(whole[1]), whole[0]+1, name)
}

// soleSubformat returns the one subformat that has a field for every used column, or none.
func (t *table) soleSubformat() int {
	sole := none
	for subformat, columns := range t.columns {
		if count := len(slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return column == none })); count < t.matched {
			continue
		}
		if sole != none {
			return none
		}
		sole = subformat
	}
	return sole
}
