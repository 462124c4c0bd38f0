package tables

import "fmt"

// A Disc looks arguments up in disc tables, which may change between calls.
type Disc interface {
	// Lookup searches the table with the given identifying name, as Table.Find
	// does: see Column.AppendPrefix. It fails if there is no such table.
	Lookup(table, sought string) (Answer, error)
}

// An Answer is the result of a search of a disc table.
type Answer struct {
	Head     Head // as it is now; the caller checks that the types still suit
	Found    bool
	Function string // as its column stores it
}

// InMemory is a Disc for trying a format without a store. Its keys are identifying names.
type InMemory map[string]*Table

// Lookup implements Disc.
func (d InMemory) Lookup(table, sought string) (Answer, error) {
	held, known := d[table]
	if !known {
		return Answer{}, fmt.Errorf("there is no disc table %s", table)
	}
	function, found := held.Find(sought)
	return Answer{Head: held.Head, Found: found, Function: function}, nil
}
