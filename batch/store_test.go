package batch

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"keydisc/format/player"
)

func TestTheDataDirectoryIsPrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no permission bits")
	}
	r := newRig(t)
	r.ok(os.Chmod(r.dir, 0o755))
	r.restart()
	same(t, "directory", need(os.Stat(r.dir)).Mode().Perm(), 0o700)
	same(t, "file", need(os.Stat(r.db.Path())).Mode().Perm(), 0o600)
	_, err := Open(r.dir)
	same(t, "a second opening", err, ErrBusy)
}

func TestTheHostKeyIsKept(t *testing.T) {
	r := newRig(t)
	key := func(r *rig) string { return string(need(r.HostKey()).PublicKey().Marshal()) }
	first := key(r)
	r.restart()
	same(t, "same key after a restart", key(r) == first, true)
	same(t, "same key in another directory", key(newRig(t)) == first, false)
}

// refusedUntouched opens a data directory that holds data, which must be refused.
func (r *rig) refusedUntouched(data []byte, want string) {
	r.Helper()
	dir := r.TempDir()
	path := filepath.Join(dir, FileName)
	r.ok(os.WriteFile(path, data, 0o600))
	_, err := Open(dir)
	r.refused(err, want)
	same(r, "the file is untouched", bytes.Equal(need(os.ReadFile(path)), data), true)
}

func (r *rig) image() []byte {
	var data bytes.Buffer
	r.ok(r.view(func(tx *bolt.Tx) error { return errOf(tx.WriteTo(&data)) }))
	return data.Bytes()
}

func errOf[T any](_ T, err error) error { return err }

func TestANewerSchemaIsRefusedUntouched(t *testing.T) {
	r := newRig(t)
	r.damaged = true
	r.ok(r.update(func(tx *bolt.Tx) error { return writeSchema(tx, schemaVersion(migrations)+1) }))
	r.refusedUntouched(r.image(), "use a newer keydisc")
}

func TestACutOrForeignFileIsRefusedUntouched(t *testing.T) {
	r := newRig(t)
	r.sit("B", player.ModeKey, "anna", strings.Repeat("a<ENTER>1<ENTER>", 2000))
	whole, page := r.image(), r.db.Info().PageSize
	for _, data := range [][]byte{
		nil, whole[:100], whole[:page], whole[:2*page], whole[:len(whole)/2], whole[:len(whole)-1],
		bytes.Repeat([]byte("not a store\n"), 5000),
		append(bytes.Clone(whole[:2*page]), make([]byte, len(whole))...),
	} {
		r.refusedUntouched(data, "keydisc restore")
	}
}

func TestAnOlderSchemaIsMigratedAfterABackup(t *testing.T) {
	r := newRig(t)
	r.damaged = true
	now := schemaVersion(migrations)
	version := func(db *bolt.DB) (found string) {
		r.ok(db.View(func(tx *bolt.Tx) error { found = string(tx.Bucket(metaBucket).Get(schemaKey)); return nil }))
		return found
	}
	was := version(r.db)
	adding := func(tx *bolt.Tx) error { return errOf(tx.CreateBucket([]byte("added"))) }
	failing := func(*bolt.Tx) error { return errors.New("no room") }

	r.refused(migrate(r.db, now, append(migrations[:now-1:now-1], adding, failing)), "no room")
	same(t, "after a failed migration", version(r.db), was)
	r.ok(migrate(r.db, now, append(migrations[:now-1:now-1], adding)))
	same(t, "migrated", version(r.db) != was, true)

	backup := need(bolt.Open(r.db.Path()+".schema-"+was, 0o600, nil))
	defer backup.Close()
	same(t, "the backup", version(backup), was)
}

func TestCheckFindsADamagedRecord(t *testing.T) {
	rewrite := func(change func(*player.Group)) func(*Batch, []byte) []byte {
		return func(b *Batch, data []byte) []byte {
			var group player.Group
			if err := b.codec().decodeGroup(data, &group); err != nil {
				panic(err)
			}
			change(&group)
			return b.codec().encodeGroup(&group)
		}
	}
	for want, damage := range map[string]func(*Batch, []byte) []byte{
		"in records 11 to 20, is damaged": func(_ *Batch, data []byte) []byte { return bytes.Replace(data, []byte("acct"), []byte("acxt"), 1) },
		`record 13: field SUM holds "       99", and its inputs give "       13"`: rewrite(func(g *player.Group) {
			g.Records[2].Fields[2].Text = "       99"
		}),
		"record 14: field SUM holds":              rewrite(func(g *player.Group) { g.Records[3].Fields[1].Typed = "2" }),
		"record 15: field AMOUNT has other flags": rewrite(func(g *player.Group) { g.Records[4].Fields[1].Invalid = true }),
		"record 11: the register picture":         rewrite(func(g *player.Group) { g.Picture[len(g.Picture)-1]++ }),
	} {
		r := newRig(t)
		r.sit("B", player.ModeKey, "anna", strings.Repeat("acct<ENTER>1<ENTER>", 35))
		r.ok(r.faults())
		r.damaged = true
		r.ok(r.amend("B", func(b *Batch) error {
			bucket, key := b.tx.Bucket(recentBucket), b.id.groupKey(1)
			return bucket.Put(key, damage(b, bucket.Get(key)))
		}))
		faults := r.faults()
		r.refused(faults, want)
		same(t, "faults in records: "+faults.Error(), strings.Count(faults.Error(), "record ")+strings.Count(faults.Error(), "records 1"), 1)
	}
}

func TestPasswordsAreHashed(t *testing.T) {
	r := newRig(t)
	r.ok(r.ChangeOperator("Anna", func(o *Operator, _ bool) error { return o.SetPassword("punched card") }))
	anna := need(r.Operator("ANNA"))
	same(t, "right password", anna.HasPassword("punched card"), true)
	same(t, "wrong password", anna.HasPassword("punched cart"), false)
	same(t, "no password", (&Operator{}).HasPassword("decoy"), false)
	same(t, "password in the file", bytes.Contains(r.image(), []byte("punched")), false)
}

func TestADamagedPageIsReportedAndLeftUntouched(t *testing.T) {
	r := newRig(t)
	r.sit("B", player.ModeKey, "anna", strings.Repeat("acct<ENTER>1<ENTER>", 1500))
	whole, size, want := r.image(), r.db.Info().PageSize, r.spell()
	random, found := rand.New(rand.NewPCG(19, 76)), 0
	for page := 2; page < len(whole)/size; page++ {
		for _, from := range []int{0, 16, 2000} { // the page's head, its table of entries, or their data
			data := bytes.Clone(whole)
			for i := range 24 {
				data[page*size+from+i] = byte(random.Uint32())
			}
			copied := &rig{TB: t, format: r.format}
			path := filepath.Join(t.TempDir(), FileName)
			r.ok(os.WriteFile(path, data, 0o600))
			var err error
			if copied.Store, err = Open(filepath.Dir(path)); err == nil {
				if err = copied.faults(); err == nil {
					same(t, "the records of a file that checks clean", copied.spell(), want)
				}
				r.ok(copied.Close())
			}
			if err != nil {
				r.refused(err, "keydisc restore")
				found++
			}
			same(t, "the file is untouched", bytes.Equal(need(os.ReadFile(path)), data), true)
		}
	}
	same(t, "some damage is found", found > 10, true)
}

func TestAFaultOfOurOwnIsNotCalledDamage(t *testing.T) {
	r := newRig(t)
	r.refused(r.View(func(*Snapshot) error { return (*Batch)(nil).Unsettled() }), "a fault of its own")
}
