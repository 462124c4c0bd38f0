package batch

import (
	"bytes"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"keydisc/format/player"
)

// CheckFile returns the first thing that is wrong with the pages of the bbolt file, or nil.
// It writes nothing. pace is called between keys, and its error ends the work.
func (s *Store) CheckFile(pace func() error) error {
	// bbolt checks in a goroutine that no guard covers, so any memory fault must come first, here.
	if err := s.view(func(tx *bolt.Tx) error { return touch(tx.Cursor().Bucket(), pace) }); err != nil {
		return err
	}
	return guard(s.db.Path(), func() (first error) {
		// Commits must wait: bbolt compares the pages with its list of free ones, which they change.
		tx, err := s.db.Begin(true)
		if err != nil {
			return err
		}
		defer tx.Rollback() //nolint:errcheck // nothing was written
		for err := range tx.Check() {
			if first == nil {
				first = damaged(s.db.Path(), err.Error())
			}
		}
		return first
	})
}

// touch finds each key of a bucket both by walking and by searching.
func touch(bucket *bolt.Bucket, pace func() error) error {
	walker, seeker := bucket.Cursor(), bucket.Cursor()
	for key, value := walker.First(); key != nil; key, value = walker.Next() {
		if found, _ := seeker.Seek(key); !bytes.Equal(found, key) {
			panic("its keys are out of order")
		}
		err := pace()
		if err == nil && value == nil && bucket.Bucket(key) != nil {
			err = touch(bucket.Bucket(key), pace)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Check replays the batch from its first record, and returns each place where
// the stored text, flags, register pictures or totals are not what that gives.
// pace is called between groups, and Check fails only with its error.
func (b *Batch) Check(pace func() error) (faults []error, err error) {
	checker := player.NewChecker(b.Format, discIn(b.tx), b.head.progress)
	for group, err := range b.groups() {
		if err := pace(); err != nil {
			return nil, err
		}
		if err != nil {
			faults = append(faults, err)
			checker.Lose(group.size)
		} else {
			faults = append(faults, checker.Check(group.Group)...)
		}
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
	return faults, nil
}

// TablesChanged reports whether a disc table of the batch's format has changed
// since the batch was begun, so that a replay may rightly come out differently.
func (b *Batch) TablesChanged() bool { return tablesStamp(b.tx, b.Format) != b.Tables }
