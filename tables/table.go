package tables

import (
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// An Entry is a row of a table, as its columns store it.
type Entry struct {
	Argument string
	Function string // empty in a single table
}

// A Table is held in memory.
type Table struct {
	Head
	Entries []Entry // by rising argument
}

// Sort puts the entries in the order that searching needs.
func (t *Table) Sort() {
	slices.SortFunc(t.Entries, func(a, b Entry) int { return strings.Compare(a.Argument, b.Argument) })
}

// Check says why the table could not be searched, or returns nil.
func (t *Table) Check() error {
	if t.Argument.Length < 1 || t.Argument.Length > MaxLength || t.Function.Length < 0 || t.Function.Length > MaxLength {
		return fmt.Errorf("table %q has a column of an impossible length", t.Name)
	}
	for i, entry := range t.Entries {
		sound := t.Argument.holds(entry.Argument) && t.Function.holds(entry.Function)
		if !sound || i > 0 && t.Entries[i-1].Argument >= entry.Argument {
			return fmt.Errorf("entry %d of table %q is misshapen or out of order", i+1, t.Name)
		}
	}
	return nil
}

func (c Column) holds(text string) bool {
	stored, err := c.Store(text)
	return err == nil && stored == text
}

// Find returns the function of the lowest argument that matches sought, which
// is a text, or a number in decimal.
func (t *Table) Find(sought string) (function string, found bool) {
	var room [4 * MaxLength]byte
	prefix, possible := t.Argument.AppendPrefix(room[:0], sought)
	if !possible {
		return "", false
	}
	at := sort.Search(len(t.Entries), func(i int) bool { return t.Entries[i].Argument >= string(prefix) })
	if at == len(t.Entries) {
		return "", false
	}
	entry := t.Entries[at]
	if len(entry.Argument) < len(prefix) || entry.Argument[:len(prefix)] != string(prefix) {
		return "", false
	}
	return entry.Function, true
}

// FindNumber is Find for a number, which it spares the caller from spelling out.
func (t *Table) FindNumber(sought int64) (function string, found bool) {
	var room [20]byte
	return t.Find(string(strconv.AppendInt(room[:0], sought, 10)))
}
