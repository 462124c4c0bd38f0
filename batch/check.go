package batch

import (
	"bytes"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"keydisc/format/player"
)

// CheckFile returns the first thing that is wrong with the pages of the bbolt
// file, or nil. It writes nothing, but commits wait for it: bbolt compares the
// pages with its list of free ones, which a commit would change.
func (s *Store) CheckFile() error {
	return guard(s.db.Path(), func() (first error) {
		tx, err := s.db.Begin(true)
		if err != nil {
			return err
		}
		defer tx.Rollback() //nolint:errcheck // nothing was written
		// bbolt checks in a goroutine that no guard covers, so any memory fault must come first, here.
		touch(tx.Cursor().Bucket())
		for err := range tx.Check() {
			if first == nil {
				first = damaged(s.db.Path(), err.Error())
			}
		}
		return first
	})
}

// touch finds each key of a bucket both by walking and by searching.
func touch(bucket *bolt.Bucket) {
	walker, seeker := bucket.Cursor(), bucket.Cursor()
	for key, value := walker.First(); key != nil; key, value = walker.Next() {
		if found, _ := seeker.Seek(key); !bytes.Equal(found, key) {
			panic("its keys are out of order")
		}
		if value == nil && bucket.Bucket(key) != nil {
			touch(bucket.Bucket(key))
		}
	}
}

// Check replays the batch from its first record, and returns each place where
// the stored text, flags, register pictures or totals are not what that gives.
func (b *Batch) Check() (faults []error) {
	checker := player.NewChecker(b.Format, discIn(b.tx), b.head.progress)
	first := 1
	for id, size := range b.head.order.all() {
		if group, err := b.group(id, first, size); err != nil {
			faults = append(faults, err)
			checker.Lose(size)
		} else {
			faults = append(faults, checker.Check(group)...)
		}
		first += size
	}
	if err := checker.Finish(); err != nil {
		faults = append(faults, err)
	}
	for i, fault := range faults {
		if !errors.Is(fault, ErrDamaged) {
			faults[i] = fmt.Errorf("batch %s: %w", b.Name, fault)
		}
	}
	for _, err := range b.Audit() {
		if err != nil {
			faults = append(faults, err)
		}
	}
	return faults
}

// TablesChanged reports whether a disc table of the batch's format has changed
// since the batch was begun, so that a replay may rightly come out differently.
func (b *Batch) TablesChanged() bool { return tablesStamp(b.tx, b.Format) != b.Tables }
