package batch

import (
	"errors"
	"fmt"

	"keydisc/format/player"
)

// CheckFile returns what is wrong with the pages of the bbolt file.
func (s *Snapshot) CheckFile() (faults []error) {
	for err := range s.tx.Check() {
		faults = append(faults, damaged(s.store.db.Path(), err.Error()))
	}
	return faults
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
