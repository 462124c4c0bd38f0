package batch

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"keydisc/format/player"
)

func TestTheDocsShowTheTableOfMoves(t *testing.T) {
	docs := string(need(os.ReadFile("../docs/batches.md")))
	for _, from := range States() {
		var row strings.Builder
		fmt.Fprintf(&row, "| %s |", from)
		for line := range strings.Lines(docs) {
			if !strings.HasPrefix(line, row.String()) {
				continue
			}
			var to []State
			for i, cell := range strings.Split(line, "|")[2 : 2+len(States())] {
				if strings.TrimSpace(cell) != "" {
					to = append(to, States()[i])
				}
			}
			same(t, "moves from "+from.String(), slices.Equal(to, moves[from]), true)
			row.Reset()
			break
		}
		same(t, "missing row", row.String(), "")
	}
}

func TestWhatADumpRefuses(t *testing.T) {
	r := newRig(t)
	refusal := func(leniency Leniency) error {
		return r.ViewBatch("B", func(b *Batch) error { return b.CheckDump(leniency) })
	}
	r.sit("B", player.ModeKey, "anna", "a<ENTER>1<ENTER>"+strings.Repeat("a<ENTER>x<BYPASS>", 22))
	r.refused(refusal(AllowUnverified), "batch B is open")
	r.refused(refusal(AllowUnverified), "INVALID records, numbered 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21 and 2 more")
	r.ok(refusal(AllowAll))

	r.sit("B", player.ModeKey, "anna", "<RECORD 2>"+strings.Repeat("<DELETE>", 22)+"<SUBFORMAT E>")
	r.refused(refusal(Strict), "is not verified")
	r.ok(refusal(AllowUnverified))

	r.sit("B", player.ModeRekey, "bent", "a<ENTER>1<ENTER>")
	r.ok(refusal(Strict))
}

func TestADumpOvertakenByAChangeDoesNotCount(t *testing.T) {
	r := newRig(t)
	r.sit("B", player.ModeKey, "anna", "a<ENTER>1<ENTER><SUBFORMAT E>")
	dumped := need(r.Summary("B"))
	r.sit("B", player.ModeEdit, "anna", "b<ENTER>")
	r.ok(r.MarkDumped("boss", Dump{Batch: dumped}))
	now := need(r.Summary("B"))
	same(t, "state", now.State, StateClosed)
	same(t, "needs a dump", now.NeedsDump, true)

	r.ok(r.MarkDumped("boss", Dump{Batch: now}))
	same(t, "state", need(r.Summary("B")).State, StateDumped)
}

func TestKeyingAfterADumpAsksForANewOne(t *testing.T) {
	r := newRig(t)
	session := r.open("B", player.ModeKey, "anna")
	r.keys(session, "a<ENTER>1<ENTER>b<ENTER>")
	r.ok(session.Flush())
	r.ok(r.MarkDumped("boss", Dump{Batch: need(r.Summary("B"))}))
	same(t, "needs a dump", need(r.Summary("B")).NeedsDump, false)
	r.keys(session, "2<ENTER>")
	r.ok(session.Close())
	same(t, "needs a dump", need(r.Summary("B")).NeedsDump, true)
}
