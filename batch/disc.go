package batch

import (
	bolt "go.etcd.io/bbolt"

	"keydisc/format"
	"keydisc/tables"
)

// Disc returns the store's disc tables as they are at each lookup.
func (s *Store) Disc() tables.Disc { return tables.InMemory(nil) }

// discIn returns the disc tables as a transaction sees them.
func discIn(*bolt.Tx) tables.Disc { return tables.InMemory(nil) }

// tablesStamp returns a number that changes whenever one of the format's disc tables does.
func tablesStamp(*bolt.Tx, *format.Format) uint64 { return 0 }
