package batch

import (
	"iter"

	bolt "go.etcd.io/bbolt"
)

// A Snapshot is the store as it was at one moment, while keying goes on.
type Snapshot struct {
	store *Store
	tx    *bolt.Tx
}

// View calls read with a snapshot that lasts until it returns. read must not
// write to the store.
func (s *Store) View(read func(*Snapshot) error) error {
	return s.view(func(tx *bolt.Tx) error { return read(&Snapshot{s, tx}) })
}

// ViewBatch is View for one batch.
func (s *Store) ViewBatch(name string, read func(*Batch) error) error {
	return s.view(func(tx *bolt.Tx) error {
		b, err := s.loadBatch(tx, name)
		if err != nil {
			return err
		}
		return read(b)
	})
}

// Batch returns the batch of a name, or fails with ErrNoBatch.
func (s *Snapshot) Batch(name string) (*Batch, error) { return s.store.loadBatch(s.tx, name) }

// Batches yields every batch in order of name, or the reason why one cannot be read.
func (s *Snapshot) Batches() iter.Seq2[*Batch, error] {
	return func(yield func(*Batch, error) bool) {
		cursor := s.tx.Bucket(namesBucket).Cursor()
		for name, _ := cursor.First(); name != nil && yield(s.Batch(string(name))); name, _ = cursor.Next() {
			continue
		}
	}
}

// Summary returns one batch at a glance.
func (s *Store) Summary(name string) (summary Summary, err error) {
	err = s.ViewBatch(name, func(b *Batch) error {
		summary = b.Summary()
		return nil
	})
	return summary, err
}
