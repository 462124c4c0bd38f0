package batch

import (
	"cmp"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"keydisc/format"
)

// formatsBucket holds a bucket for each format, by identifying name, with its
// encoded versions by number.
var formatsBucket = []byte("formats")

// A FormatVersion names one version of a format, which never changes.
type FormatVersion struct {
	Name   string `json:"name"` // identifying: five characters at most
	Number int    `json:"version"`
}

func (v FormatVersion) key() []byte { return fmt.Appendf(nil, "%09d", v.Number) }

func identify(name string) string { return format.Identify(name) }

// SameItem reports whether two names identify one item of the library.
func SameItem(a, b string) bool { return identify(a) == identify(b) }

func versionsOf(tx *bolt.Tx, name string) *bolt.Bucket {
	if formats := tx.Bucket(formatsBucket); formats != nil {
		return formats.Bucket([]byte(identify(name)))
	}
	return nil
}

// newestFormat returns the version that a new batch is keyed under.
func newestFormat(tx *bolt.Tx, name string) (FormatVersion, error) {
	record, err := readItem(tx, name)
	if errors.Is(err, ErrNoItem) || err == nil && record.Kind != FormatItem {
		err = fmt.Errorf("there is no format %s", format.Printable(name))
	}
	return FormatVersion{identify(name), record.Version}, err
}

// loadFormat returns a version of a format, which all its batches share.
func (s *Store) loadFormat(tx *bolt.Tx, version FormatVersion) (*format.Format, error) {
	if cached, found := s.formats.Load(version); found {
		return cached.(*format.Format), nil
	}
	versions := versionsOf(tx, version.Name)
	if versions == nil {
		return nil, damaged("the library", "format "+version.Name+" is missing")
	}
	f, err := format.Load(versions.Get(version.key()))
	if err == nil {
		s.formats.Store(version, f)
	}
	return f, err
}

// putFormat stores a format as the next version of its name, and returns that version's number.
func putFormat(tx *bolt.Tx, f *format.Format) (int, error) {
	encoded, err := f.MarshalBinary()
	if err != nil {
		return 0, err
	}
	formats, err := tx.CreateBucketIfNotExists(formatsBucket)
	if err != nil {
		return 0, err
	}
	versions, err := formats.CreateBucketIfNotExists([]byte(identify(f.Name)))
	if err != nil {
		return 0, err
	}
	number, err := versions.NextSequence()
	if err != nil {
		return 0, err
	}
	return int(number), versions.Put(FormatVersion{Number: int(number)}.key(), encoded)
}

// removeFormat removes every version of a format. Their numbers are not used
// again, so a version that is loaded is never mistaken for a later one.
func removeFormat(tx *bolt.Tx, name string) error {
	formats, key := tx.Bucket(formatsBucket), []byte(identify(name))
	used := formats.Bucket(key).Sequence()
	if err := formats.DeleteBucket(key); err != nil {
		return err
	}
	emptied, err := formats.CreateBucket(key)
	if err != nil {
		return err
	}
	return emptied.SetSequence(used)
}

// Format returns a version of a format, or the newest for version 0.
func (s *Store) Format(name string, version int) (f *format.Format, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		wanted, err := newestFormat(tx, name)
		if err != nil {
			return err
		}
		if wanted.Number = cmp.Or(version, wanted.Number); versionsOf(tx, name).Get(wanted.key()) == nil {
			return fmt.Errorf("format %s has no version %d", format.Printable(name), version)
		}
		f, err = s.loadFormat(tx, wanted)
		return err
	})
	return f, err
}

// Formats returns the newest version of each format, in order of name.
func (s *Store) Formats() (all []*format.Format, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		return eachItem(tx, func(record itemRecord) error {
			if record.Kind != FormatItem {
				return nil
			}
			f, err := s.loadFormat(tx, FormatVersion{identify(record.Name), record.Version})
			all = append(all, f)
			return err
		})
	})
	return all, err
}
