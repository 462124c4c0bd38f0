package stats_test

import (
	"strings"
	"sync/atomic"
	"testing"
	"text/tabwriter"
	"time"

	"keydisc/batch"
	"keydisc/format/player"
	"keydisc/supervisor/internal/stats"
	"keydisc/trans"
)

const cardSheet = `FORMAT CARD
SUBFORMAT 1
FIELD TOWN length=8 type=AN
FIELD AGE length=2 type=N
    END SUBFORMAT,
SUBFORMAT E
FIELD length=0
    END,
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A room is a store on a clock that moves only when it is told to.
type room struct {
	*testing.T
	*batch.Store
	elapsed atomic.Int64
}

// monday is ten minutes before midnight, in a zone where UTC has hours to go.
var monday = time.Date(2026, 3, 2, 23, 50, 0, 0, time.FixedZone("", 5*3600))

func newRoom(t *testing.T) *room {
	r := &room{T: t}
	r.open(t.TempDir())
	t.Cleanup(func() { r.ok(r.Close()) })
	r.ok(r.AddFormat(must(trans.Translate(trans.Options{}, trans.Sheet{Name: "card", Text: []byte(cardSheet)})).Items[0].Format))
	return r
}

func (r *room) open(dir string) {
	r.Store = must(batch.Open(dir))
	r.Now = func() time.Time { return monday.Add(time.Duration(r.elapsed.Load())) }
}

func (r *room) ok(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *room) wait(d time.Duration) { r.elapsed.Add(int64(d)) }

func (r *room) sit(operator string, mode player.Mode, feed batch.Feed) *batch.Session {
	session, _, err := r.Open(batch.Request{Batch: "B1", Format: "CARD", Mode: mode, Operator: operator, Feed: feed})
	r.ok(err)
	return session
}

// key presses keys, each after a gap. | is ENTER, / is RESET and < is FIELDBACK.
func (r *room) key(session *batch.Session, gap time.Duration, keys string) {
	controls := map[rune]player.Control{'|': player.KeyEnter, '/': player.KeyReset, '<': player.KeyFieldBack}
	for _, char := range keys {
		r.wait(gap)
		must(session.Press(player.Key{Control: controls[char], Char: char}))
	}
}

func (r *room) report(period batch.Period, by string) *stats.Report {
	report := must(stats.New(strings.Split(by, ",")))
	r.ok(r.Tallies(period, report.Add))
	return report
}

// expect compares the rows of CSV: keys, records, seconds, keys an hour,
// refused, keyer's errors, verifier's errors, and errors in 1,000 keys.
func (r *room) expect(period batch.Period, by string, want ...string) {
	r.Helper()
	var got []string
	r.report(period, by).CSV(func(cells ...string) { got = append(got, strings.Join(cells, ",")) })
	if got, want := strings.Join(got[1:], "\n"), strings.Join(want, "\n"); got != want {
		r.Errorf("by %s:\n%s\nwant:\n%s", by, got, want)
	}
}

var always batch.Period

// threeDays has anna key on Monday and Tuesday, and bo rekey on Wednesday. It returns bo's open session.
func (r *room) threeDays() *batch.Session {
	anna := r.sit("anna", player.ModeKey, batch.ByHand)
	r.key(anna, 500*time.Millisecond, "Ribe|12|Vejle|x|/34|") // 20 keys; the first has no time
	r.wait(20 * time.Minute)
	r.key(anna, 200*time.Millisecond, "Odder|56|") // 9 keys
	r.ok(anna.Close())
	r.ok(r.CloseBatch("B1", "boss", false))
	r.wait(24 * time.Hour)
	bo := r.sit("bo", player.ModeRekey, batch.ByHand)
	r.key(bo, 400*time.Millisecond, "Ribe|13|/12|"+"Velje|/Velje|34|"+"Odder|65|/65|") // 41 keys: one slip, and two of anna's
	return bo
}

func TestFiguresWorkedOutBeforehand(t *testing.T) {
	r := newRoom(t)
	bo := r.threeDays()
	expectAll := func(name string) {
		t.Helper()
		r.expect(always, "operator", "anna,29,3,11.1,8757,1,2,0,68.97", "bo,41,3,16.0,9000,0,0,1,24.39")
		r.expect(always, "batch,format", name+",CARD,70,6,27.1,8900,1,2,1,42.86")
		r.expect(always, "day,mode",
			"2026-03-02,KEY,20,2,9.5,7200,1,0,0,0.00", "2026-03-03,KEY,9,1,1.6,18000,0,2,0,222.22", "2026-03-04,REKEY,41,3,16.0,9000,0,0,1,24.39")
		r.expect(always, "field", "CARD,1.AGE,29,0,11.9,8773,1,1,1,68.97", "CARD,1.TOWN,41,0,15.2,9000,0,1,0,24.39")
		r.expect(batch.Period{Since: "2026-03-03", Until: "2026-03-03"}, "operator", "anna,9,1,1.6,18000,0,2,0,222.22")
		r.expect(batch.Period{Since: "2026-03-05"}, "operator")
	}
	expectAll("B1") // while bo is still there
	r.ok(bo.Close())
	r.ok(r.Close())
	r.open(r.Dir())
	expectAll("B1")
	r.ok(r.Rename("b1", "march", "boss"))
	expectAll("MARCH")
	r.ok(r.Delete(true, "march"))
	expectAll("MARCH")
}

func TestTable(t *testing.T) {
	r := newRoom(t)
	r.threeDays()
	var got strings.Builder
	columns := tabwriter.NewWriter(&got, 0, 0, 2, ' ', 0)
	r.report(always, "operator").Table(func(cells ...string) { must(columns.Write([]byte(strings.Join(cells, "\t") + "\n"))) })
	r.ok(columns.Flush())
	const want = `OPERATOR  KEYS  RECORDS  KEYS/HOUR           REFUSED  ERRORS  IN 1000
anna        29        3       8757 ████████        1       2    68.97 ████████
bo          41        3       9000 ████████        0       1    24.39 ███
all         70        6       8900                 1       3    42.86
`
	if got.String() != want {
		t.Errorf("got\n%swant\n%s", &got, want)
	}
}

func TestAnImportIsNotKeyingAndAScriptHasNoSpeed(t *testing.T) {
	r := newRoom(t)
	importer := r.sit("anna", player.ModeKey, batch.ByImport)
	r.key(importer, time.Millisecond, "Ribe|12|")
	r.ok(importer.Close())
	r.ok(r.CloseBatch("B1", "anna", false))
	r.expect(always, "operator")
	r.key(r.sit("bo", player.ModeRekey, batch.ByScript), time.Millisecond, "Ribe|21|/21|")
	r.expect(always, "operator", "(not keyed here),0,0,0.0,,0,1,0,", "bo,12,1,0.0,,0,0,0,0.00")
}

func TestADifferenceIsChargedOnceWhateverComesBetween(t *testing.T) {
	for keys, want := range map[string][2]int{
		"Ribe|13|/x|/12|":       {0, 1}, // a refusal
		"Ribe|13|/14|/15|/15|":  {1, 0}, // more differences
		"Ribe|13|<|12|":         {0, 1}, // a step back
		"Ribe|13|":              {0, 0}, // it is not settled
		"Rib|/Rib|<Ribe|/Ribe|": {1, 1}, // the verifier takes a change back
	} {
		r := newRoom(t)
		anna := r.sit("anna", player.ModeKey, batch.ByHand)
		r.key(anna, time.Second, "Ribe|12|")
		r.ok(anna.Close())
		r.ok(r.CloseBatch("B1", "anna", false))
		r.key(r.sit("bo", player.ModeRekey, batch.ByHand), time.Second, keys)
		if got := r.report(always, "batch").Figures()[0]; [2]int{got.KeyerErrors, got.VerifierErrors} != want {
			t.Errorf("%s: the keyer has %d errors and the verifier %d, want %v", keys, got.KeyerErrors, got.VerifierErrors, want)
		}
	}
}

func TestCountsReachTheDiscWhileAStationStays(t *testing.T) {
	r := newRoom(t)
	anna := r.sit("anna", player.ModeKey, batch.ByHand)
	r.key(anna, 15*time.Second, "Ribe|12|Vejle|")
	r.ok(anna.Flush())
	var backup strings.Builder
	r.ok(r.Backup(&backup))
	copied := &room{T: t}
	dir := t.TempDir()
	must(batch.Restore(dir, strings.NewReader(backup.String()), false))
	copied.open(dir)
	defer copied.Close()
	copied.expect(always, "operator", "anna,14,1,195.0,240,0,0,0,0.00")
}
