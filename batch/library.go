package batch

import (
	"fmt"
	"strings"

	bolt "go.etcd.io/bbolt"

	"keydisc/format"
	"keydisc/tables"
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

func identify(name string) string { return tables.Cut(strings.ToUpper(name), 5) }

func versionsOf(tx *bolt.Tx, name string) *bolt.Bucket {
	if formats := tx.Bucket(formatsBucket); formats != nil {
		return formats.Bucket([]byte(identify(name)))
	}
	return nil
}

// newestFormat returns the version that a new batch is keyed under.
func newestFormat(tx *bolt.Tx, name string) (FormatVersion, error) {
	versions := versionsOf(tx, name)
	if versions == nil {
		return FormatVersion{}, fmt.Errorf("there is no format %s", format.Printable(name))
	}
	return FormatVersion{identify(name), int(versions.Sequence())}, nil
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

// AddFormat stores a format as the newest version of its name.
func (s *Store) AddFormat(f *format.Format) error {
	encoded, err := f.MarshalBinary()
	if err != nil {
		return err
	}
	return s.update(func(tx *bolt.Tx) error {
		formats, err := tx.CreateBucketIfNotExists(formatsBucket)
		if err != nil {
			return err
		}
		versions, err := formats.CreateBucketIfNotExists([]byte(identify(f.Name)))
		if err != nil {
			return err
		}
		number, err := versions.NextSequence()
		if err != nil {
			return err
		}
		return versions.Put(FormatVersion{Number: int(number)}.key(), encoded)
	})
}

// Formats returns the newest version of each format, in order of name.
func (s *Store) Formats() (all []*format.Format, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		formats := tx.Bucket(formatsBucket)
		if formats == nil {
			return nil
		}
		return formats.ForEachBucket(func(name []byte) error {
			version, err := newestFormat(tx, string(name))
			if err != nil {
				return err
			}
			f, err := s.loadFormat(tx, version)
			all = append(all, f)
			return err
		})
	})
	return all, err
}
