// Package batch is the store: batches with their records and register pictures,
// the library, the operators and the audit trail, in one bbolt file.
package batch

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// FileName is the store's file in a data directory.
const FileName = "keydisc.db"

// ErrBusy means that another process has the data directory open.
var ErrBusy = errors.New("another keydisc is using the data directory")

// A Store is an open data directory. It is safe for concurrent use.
type Store struct {
	// Set these before any other use.
	Now     func() time.Time // the clock of the audit trail and the statistics
	Monitor Monitor          // may be nil

	dir     string
	db      *bolt.DB
	writer  *writer
	formats sync.Map // FormatVersion to *format.Format

	verified chan struct{}
	building sync.Mutex // one disc table is built at a time

	mu       sync.Mutex
	holds    map[batchID]*Session
	watchers []func(operator string)
}

// Open opens a data directory, and makes it if need be. A file that is damaged,
// or newer than this program, is refused untouched.
func Open(dir string) (*Store, error) {
	if err := makePrivate(dir); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, FileName)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if err := create(path); err != nil {
			return nil, fmt.Errorf("cannot create %s: %w", path, err)
		}
	}
	version, err := inspect(path)
	if err != nil {
		return nil, err
	}
	db, err := openFile(path, false)
	if err != nil {
		return nil, err
	}
	if err := migrate(db, version, migrations); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	s := &Store{Now: time.Now, dir: dir, db: db, holds: map[batchID]*Session{}, verified: make(chan struct{}, 1)}
	s.writer = startWriter(s)
	return s, nil
}

// Close ends every session, waits until all that they queued is on disc, and closes the file.
func (s *Store) Close() error {
	for _, session := range s.sessions() {
		session.leave(ErrStopping)
	}
	return errors.Join(s.writer.stop(), s.db.Close())
}

// Dir returns the data directory.
func (s *Store) Dir() string { return s.dir }

// makePrivate keeps the directory to its owner: it holds keyed data, the host
// key, and a socket that obeys whoever reaches it.
func makePrivate(dir string) error {
	const private = 0o700
	if err := os.MkdirAll(dir, private); err != nil {
		return fmt.Errorf("cannot make the data directory: %w", err)
	}
	info, err := os.Stat(dir)
	if err == nil && runtime.GOOS != "windows" && info.Mode().Perm() != private {
		err = os.Chmod(dir, private)
	}
	if err != nil {
		return fmt.Errorf("cannot make the data directory private: %w", err)
	}
	return nil
}

// create puts a new store at path whole or not at all, so that an empty file
// can only be a damaged one.
func create(path string) error {
	draft := path + ".new-" + rand.Text()
	defer os.Remove(draft)
	db, err := bolt.Open(draft, 0o600, nil)
	if err != nil {
		return err
	}
	db.AllocSize = growth
	if err := errors.Join(db.Update(initialize), db.Close(), giveToOwner(draft)); err != nil {
		return err
	}
	// Unlike a rename, a link cannot replace what a rival process has just made.
	if err := os.Link(draft, path); err != nil && !errors.Is(err, fs.ErrExist) {
		if err := os.Rename(draft, path); err != nil {
			return err
		}
	}
	return syncDir(filepath.Dir(path))
}

func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	file, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// inspect reads the schema version without writing to the file.
func inspect(path string) (version int, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	if info.Size() == 0 {
		return 0, damaged(path, "it is empty")
	}
	db, err := openFile(path, true)
	if err != nil {
		return 0, err
	}
	defer db.Close()
	err = guard(path, func() error {
		return db.View(func(tx *bolt.Tx) error {
			if now, err := os.Stat(path); err == nil && now.Size() < tx.Size() {
				return damaged(path, fmt.Sprintf("it is cut short, at %d of %d bytes", now.Size(), tx.Size()))
			}
			version, err = readSchema(tx)
			return err
		})
	})
	return version, err
}

// growth is how much the file grows at a time.
const growth = 1 << 20

func openFile(path string, readOnly bool) (db *bolt.DB, err error) {
	options := &bolt.Options{Timeout: time.Nanosecond, ReadOnly: readOnly, FreelistType: bolt.FreelistMapType}
	// A writer that must enlarge the map waits for all readers, and a dump is a
	// long reader. Address space is free, except on Windows, where the file would grow to fill it.
	if !readOnly && runtime.GOOS != "windows" {
		options.InitialMmapSize = 1 << min(36, bits.UintSize-4)
	}
	err = guard(path, func() (err error) {
		db, err = bolt.Open(path, 0o600, options)
		return err
	})
	_, isPathError := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		db.AllocSize = growth
		return db, nil
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, ErrBusy
	case isPathError, errors.Is(err, ErrDamaged):
		return nil, err
	default:
		return nil, damaged(path, err.Error())
	}
}

// view runs a read transaction.
func (s *Store) view(read func(*bolt.Tx) error) error {
	return guard(s.db.Path(), func() error { return s.db.View(read) })
}

// update runs a write transaction, and returns when it is on disc.
func (s *Store) update(write func(*bolt.Tx) error) error {
	return guard(s.db.Path(), func() error { return s.db.Update(write) })
}
