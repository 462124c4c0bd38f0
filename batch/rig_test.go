package batch

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"keydisc/format"
	"keydisc/format/player"
	"keydisc/trans"
)

const ledgerSheet = `FORMAT LEDGER
SUBFORMAT 1
FIELD ACCOUNT length=4 type=AN kind=D register=1
FIELD AMOUNT length=3 type=SS fill=0
FIELD SUM length=9 type=SN kind=N
    DEFINE X02 8, COMPUTE X02 = X02 + AMOUNT, COMPUTE SUM = X02, END SUBFORMAT,
SUBFORMAT E
FIELD length=0
    END,
`

// A rig is a store that holds one format. When the test ends, every batch in it must check clean.
type rig struct {
	testing.TB
	*Store
	format  *format.Format
	damaged bool // by the test
}

func newRig(t testing.TB) *rig { return newRigFor(t, ledgerSheet) }

func newRigFor(t testing.TB, sheet string) *rig {
	r := &rig{TB: t, Store: need(Open(t.TempDir()))}
	r.format = need(trans.Translate(trans.Options{}, trans.Sheet{Name: "t.sheet", Text: []byte(sheet)})).Items[0].Format
	r.ok(r.AddFormat(r.format))
	t.Cleanup(func() {
		if !r.damaged {
			r.restart()
			r.ok(r.faults())
		}
		r.ok(r.Close())
	})
	return r
}

func need[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (r *rig) ok(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) refused(err error, want string) {
	r.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		r.Fatalf("got error %v, want one with %q", err, want)
	}
}

func same[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func (r *rig) restart() {
	r.ok(r.Close())
	r.Store = need(Open(r.dir))
}

func flatOut() error { return nil }

func (r *rig) faults() error {
	faults := []error{r.CheckFile(flatOut)}
	return r.View(func(s *Snapshot) error {
		for b, err := range s.Batches() {
			if faults = append(faults, err); err == nil {
				faults = append(faults, need(b.Check(flatOut))...)
			}
		}
		return errors.Join(faults...)
	})
}

func (r *rig) tryOpen(name string, mode player.Mode, operator string) (*Session, error) {
	request := Request{Batch: name, Mode: mode, Operator: operator}
	if mode == player.ModeKey {
		request.Format = r.format.Name
	}
	session, _, err := r.Open(request)
	return session, err
}

func (r *rig) open(name string, mode player.Mode, operator string) *Session {
	r.Helper()
	session, err := r.tryOpen(name, mode, operator)
	r.ok(err)
	return session
}

func (r *rig) keys(to player.Keyboard, script string) {
	r.Helper()
	for key := range need(player.ParseScript(script)).Keys() {
		if _, err := to.Press(key); err != nil {
			r.Fatalf("%v: %v", key, err)
		}
	}
}

// sit is one sitting at a station.
func (r *rig) sit(name string, mode player.Mode, operator, script string) {
	r.Helper()
	session := r.open(name, mode, operator)
	r.keys(session, script)
	r.ok(session.Close())
}

func (r *rig) records(name string) (records []player.Record) {
	r.Helper()
	r.ok(r.ViewBatch(name, func(b *Batch) error {
		for record, err := range b.Records() {
			if err != nil {
				return err
			}
			records = append(records, record.Clone())
		}
		return nil
	}))
	return records
}

// spell gives batch B, a line for each record.
func (r *rig) spell() string {
	var lines []string
	for _, record := range r.records("B") {
		lines = append(lines, record.Spell(r.format))
	}
	return strings.Join(lines, "\n")
}

func (r *rig) actions(name string) string {
	var actions []Action
	r.ok(r.ViewBatch(name, func(b *Batch) error {
		for entry, err := range b.Audit() {
			r.ok(err)
			actions = append(actions, entry.Action)
		}
		return nil
	}))
	return fmt.Sprint(actions)
}
