package batch

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"strconv"

	bolt "go.etcd.io/bbolt"
)

// The buckets. A batch's keys begin with its id, which is never used again, so
// nothing of a deleted batch can attach to a new one of the same name.
var (
	metaBucket      = []byte("meta")      // the keys below
	operatorsBucket = []byte("operators") // name: Operator as JSON
	namesBucket     = []byte("names")     // batch name in capitals: batch id
	infoBucket      = []byte("info")      // batch id: Info as JSON
	headsBucket     = []byte("heads")     // batch id: head
	groupsBucket    = []byte("groups")    // batch id, group id: up to ten records and a register picture
	recentBucket    = []byte("recent")    // as groups, for a batch's newest ones
	auditBucket     = []byte("audit")     // batch id, sequence number: AuditEntry as JSON

	schemaKey   = []byte("schema")
	serverIDKey = []byte("server id")
	hostKeyKey  = []byte("host key")
)

// A migration takes a store from one schema version to the next.
type migration func(*bolt.Tx) error

// migrations holds the step from version 1 first. There is none yet.
var migrations []migration

func schemaVersion(steps []migration) int { return 1 + len(steps) }

var batchBuckets = [][]byte{operatorsBucket, namesBucket, infoBucket, headsBucket, groupsBucket, recentBucket, auditBucket}

func initialize(tx *bolt.Tx) error {
	for _, name := range batchBuckets {
		if _, err := tx.CreateBucket(name); err != nil {
			return err
		}
	}
	meta, err := tx.CreateBucket(metaBucket)
	if err != nil {
		return err
	}
	if err := errors.Join(meta.Put(serverIDKey, []byte(rand.Text())), makeHostKey(meta)); err != nil {
		return err
	}
	return writeSchema(tx, schemaVersion(migrations))
}

func writeSchema(tx *bolt.Tx, version int) error {
	return tx.Bucket(metaBucket).Put(schemaKey, []byte(strconv.Itoa(version)))
}

func readSchema(tx *bolt.Tx) (int, error) {
	var version int
	if meta := tx.Bucket(metaBucket); meta != nil {
		version, _ = strconv.Atoi(string(meta.Get(schemaKey)))
	}
	path := tx.DB().Path()
	if version < 1 {
		return 0, damaged(path, "it has no schema version")
	}
	if known := schemaVersion(migrations); version > known {
		return 0, fmt.Errorf("%s has schema version %d, and this keydisc knows only %d: use a newer keydisc", path, version, known)
	}
	return version, nil
}

// migrate brings an older store up to date in one transaction, after copying it aside.
func migrate(db *bolt.DB, from int, steps []migration) error {
	if from == schemaVersion(steps) {
		return nil
	}
	backup := fmt.Sprintf("%s.schema-%d", db.Path(), from)
	if err := db.View(func(tx *bolt.Tx) error { return copyTo(tx, backup) }); err != nil {
		return fmt.Errorf("cannot back up %s before migrating it: %w", db.Path(), err)
	}
	return db.Update(func(tx *bolt.Tx) error {
		for i, step := range steps[from-1:] {
			if err := step(tx); err != nil {
				return fmt.Errorf("cannot migrate %s from schema version %d: %w", db.Path(), from+i, err)
			}
		}
		return writeSchema(tx, schemaVersion(steps))
	})
}

// ServerID returns a random name that this data directory was given when it was made.
func (s *Store) ServerID() (id string, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		id = string(tx.Bucket(metaBucket).Get(serverIDKey))
		return nil
	})
	return id, err
}

func copyTo(tx *bolt.Tx, path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = tx.WriteTo(file)
	return errors.Join(err, file.Sync(), file.Close())
}
