package batch

import (
	"fmt"
	"slices"
	"strings"

	bolt "go.etcd.io/bbolt"

	"keydisc/tables"
)

// InsertDiscEntries adds entries to the table that head describes, all or none.
// An argument that is there already is refused, unless replace is set.
func (s *Store) InsertDiscEntries(head tables.Head, added []tables.Entry, replace bool) (DiscTable, error) {
	return s.changeDiscTable(head, func(record *discRecord, entries *bolt.Bucket) error {
		for _, entry := range added {
			if err := (&tables.Table{Head: head, Entries: []tables.Entry{entry}}).Check(); err != nil {
				return err
			}
			if !holdsArgument(entries, entry.Argument) {
				record.Entries++
			} else if !replace {
				return fmt.Errorf("table %s has %q already: --replace gives it a new function", head.Name, strings.TrimRight(entry.Argument, " "))
			}
			if err := entries.Put([]byte(entry.Argument), []byte(entry.Function)); err != nil {
				return err
			}
		}
		return nil
	})
}

// DeleteDiscEntries removes the entries with these stored arguments from the
// table that head describes, all or none. An argument that is not there is refused.
func (s *Store) DeleteDiscEntries(head tables.Head, arguments []string) (DiscTable, error) {
	return s.changeDiscTable(head, func(record *discRecord, entries *bolt.Bucket) error {
		for _, argument := range slices.Compact(slices.Sorted(slices.Values(arguments))) {
			if !holdsArgument(entries, argument) {
				return fmt.Errorf("table %s has no argument %q", head.Name, strings.TrimRight(argument, " "))
			}
			if err := entries.Delete([]byte(argument)); err != nil {
				return err
			}
			record.Entries--
		}
		return nil
	})
}

// holdsArgument does not use Get, which may give nil for a single table's empty function.
func holdsArgument(entries *bolt.Bucket, argument string) bool {
	found, _ := entries.Cursor().Seek([]byte(argument))
	return found != nil && string(found) == argument
}

func (s *Store) changeDiscTable(head tables.Head, change func(*discRecord, *bolt.Bucket) error) (table DiscTable, err error) {
	err = s.update(func(tx *bolt.Tx) error {
		record, entries, err := openDiscTable(tx, head.Name)
		if err != nil {
			return err
		}
		if record.head() != head {
			return fmt.Errorf("table %s has just been built anew: try again", head.Name)
		}
		if err := change(&record, entries); err != nil {
			return err
		}
		err = record.saveChanged(tx)
		table = record.describe()
		return err
	})
	return table, err
}
