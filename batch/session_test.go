package batch

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	bolt "go.etcd.io/bbolt"

	"keydisc/format/player"
)

// The same keys go to a session and to a player in memory, across flushes,
// restarts and the moving of lots.
func TestStoreKeepsWhatMemoryKeeps(t *testing.T) {
	r, random := newRig(t), rand.New(rand.NewPCG(19, 76))
	var memory player.Memory
	for sitting := range 12 {
		session := r.open("B", player.ModeKey, "anna")
		twin, _, err := player.Open(player.Config{Format: r.format, Store: &memory, Progress: memory.Progress, Operator: "anna"})
		r.ok(err)
		for range 250 {
			script := randomKeys(random, twin.View().Records)
			r.keys(session, script)
			r.keys(twin, script)
			if random.IntN(60) == 0 {
				r.ok(session.Flush())
			}
		}
		r.keys(twin, "<ESCAPE>")
		if r.ok(session.Close()); sitting%3 == 0 {
			r.restart()
		}
		var want []player.Record
		for _, record := range memory.Records() {
			want = append(want, record)
		}
		r.ok(r.ViewBatch("B", func(b *Batch) error {
			same(t, "progress", cmp.Diff(memory.Progress, b.head.progress, cmpopts.EquateEmpty()), "")
			return nil
		}))
		if got := r.records("B"); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatal(cmp.Diff(want, got))
		}
	}
	if memory.Progress.Records < 2*lot*player.GroupSize {
		t.Fatalf("%d records do not fill two lots", memory.Progress.Records)
	}
}

func randomKeys(random *rand.Rand, records int) string {
	somewhere := fmt.Sprintf("<RESET><RECORD %d>", 1+random.IntN(records+1))
	record := fmt.Sprintf("æ%d<ENTER>%d<-ENTER>", random.IntN(100), random.IntN(100))
	switch random.IntN(20) {
	case 0:
		return somewhere + "<DELETE>"
	case 1:
		return somewhere + "<INSERT>" + record
	case 2:
		return somewhere + "<INSERT>half<ENTER>1"
	case 3:
		return somewhere + "<DUP><RESET>x<BYPASS>"
	default:
		return fmt.Sprintf("<RESET><RECORD %d>", records+1) + record
	}
}

func TestOneStationHoldsABatch(t *testing.T) {
	r := newRig(t)
	told := make(chan struct{}, 10)
	dead, _, err := r.Open(Request{Batch: "b", Format: "ledger", Operator: "anna", Notify: func() { told <- struct{}{} }})
	r.ok(err)
	r.keys(dead, "Ribe<ENTER>5")

	_, err = r.tryOpen("B", player.ModeKey, "bent")
	r.refused(err, "anna has batch B open in KEY")
	r.refused(r.CloseBatch("B", "boss", true), "anna has batch B open in KEY")
	_, err = r.tryOpen("B", player.ModeRekey, "anna")
	r.refused(err, "rekey")
	same(t, "after a refused takeover", dead.Status().Over, nil)

	r.sit("B", player.ModeKey, "Anna", "6<ENTER>")
	<-told
	_, err = dead.Press(player.Key{Char: '7'})
	same(t, "the old station", err, ErrTakenOver)
	r.ok(dead.Close())
	same(t, "records", r.spell(), "1 |Ribe|056|       56|")
}

func TestOnlyOneOfManyGetsABatch(t *testing.T) {
	r := newRig(t)
	errs := make([]error, 8)
	var all sync.WaitGroup
	for i := range errs {
		all.Go(func() { _, errs[i] = r.tryOpen("B", player.ModeKey, fmt.Sprint("op", i)) })
	}
	all.Wait()
	same(t, "refusals", strings.Count(errors.Join(errs...).Error(), "has batch B open"), len(errs)-1)
}

func TestEchoDoesNotWaitForTheDiscAndTheCountDoes(t *testing.T) {
	r := newRig(t)
	session := r.open("B", player.ModeKey, "anna")
	blocking := need(r.db.Begin(true))
	r.keys(session, strings.Repeat("a<ENTER>1<ENTER>", 25)+"<RECORD 2><ENTER>9<ENTER>")
	same(t, "stored while the disc is busy", session.Status().Stored, 0)
	r.ok(blocking.Rollback())
	r.ok(session.Flush())
	same(t, "stored", session.Status().Stored, 25)
	same(t, "last record", r.records("B")[24].Fields[2].Text, "       33")
}

func TestAFinishedFieldReachesTheDiscUnasked(t *testing.T) {
	r := newRig(t)
	session := r.open("B", player.ModeKey, "anna")
	r.keys(session, "Ribe<ENTER>")
	session.ledger.mu.Lock()
	for session.ledger.queued != nil || session.ledger.writing != nil {
		session.ledger.settled.Wait()
	}
	session.ledger.mu.Unlock()
	r.ok(r.ViewBatch("B", func(b *Batch) error {
		same(t, "draft", b.head.progress.Drafts[0].Record.Fields[0].Text, "Ribe")
		return nil
	}))
}

func TestInsertAndDeleteRewriteOnlyTheirGroup(t *testing.T) {
	r := newRig(t)
	r.sit("B", player.ModeKey, "anna", strings.Repeat("a<ENTER>0<ENTER>", 1000))
	// The first insert splits a group of ten.
	for script, want := range map[string]int{"<RECORD 5><INSERT>a<ENTER>0<ENTER>": 2, "<RECORD 55><DELETE>": 1} {
		session := r.open("B", player.ModeEdit, "anna")
		blocking, written := need(r.db.Begin(true)), 0
		r.keys(session, script)
		for id := range session.ledger.head.nextGroup {
			if session.ledger.unwritten(id) != nil {
				written++
			}
		}
		r.ok(errors.Join(blocking.Rollback(), session.Close()))
		same(t, script, written, want)
	}
}

func TestAWriteThatWentThroughMayBeTriedAgain(t *testing.T) {
	r := newRig(t)
	r.sit("B", player.ModeKey, "anna", strings.Repeat("a<ENTER>1<ENTER>", lot*player.GroupSize))
	session := r.open("B", player.ModeKey, "anna")
	r.ok(session.Flush())
	r.ok(r.writer.stop())
	r.keys(session, "a<ENTER>1<ENTER><RECORDBACK><ENTER>2<ENTER>")
	w := session.ledger.take()
	r.ok(r.update(func(tx *bolt.Tx) error {
		_, err := session.ledger.apply(tx, w, StateOpen)
		return err
	}))
	r.writer = startWriter(r.Store)
	session.ledger.settle(StateOpen, errors.New("the last sync failed"))
	for session.Flush() != nil {
		continue
	}
	r.keys(session, "b<ENTER>3<ENTER>")
	r.ok(session.Close())
	same(t, "audit trail", r.actions("B"), "[create change change]")
	same(t, "last record", r.records("B")[641].Spell(r.format), "1 |b   |003|      645|")
}

func TestAFaultInOneBatchLocksNoOtherStation(t *testing.T) {
	r := newRig(t)
	sound, broken := r.open("A", player.ModeKey, "anna"), r.open("B", player.ModeKey, "bent")
	blocking := need(r.db.Begin(true))
	info := string(blocking.Bucket(infoBucket).Get(broken.id.key()))
	r.ok(blocking.Bucket(infoBucket).Put(broken.id.key(), []byte("{")))
	r.keys(broken, "b<ENTER>1<ENTER>")
	r.keys(sound, "a<ENTER>1<ENTER>")
	r.ok(blocking.Commit())

	r.ok(sound.Flush())
	r.refused(broken.Flush(), "damaged")
	r.ok(r.update(func(tx *bolt.Tx) error { return tx.Bucket(infoBucket).Put(broken.id.key(), []byte(info)) }))
}

func TestABatchStaysWithItsFormatVersion(t *testing.T) {
	r := newRig(t)
	r.sit("OLD", player.ModeKey, "anna", "a<ENTER>1<ENTER>")
	r.ok(r.AddFormat(newRigFor(t, strings.Replace(ledgerSheet, "length=3", "length=5", 1)).format))
	r.sit("OLD", player.ModeKey, "anna", "a<ENTER>2<ENTER>")
	r.sit("NEW", player.ModeKey, "anna", "a<ENTER>2<ENTER>")
	same(t, "old", r.records("OLD")[1].Fields[1].Text, "002")
	same(t, "new", r.records("NEW")[0].Fields[1].Text, "00002")
}
