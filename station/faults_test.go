package station_test

import (
	"strings"
	"testing"
	"time"

	"keydisc/batch"
)

func TestStationsNeverCross(t *testing.T) {
	r := newRoom(t)
	anna, bo := r.sit("anna", "key A"), r.sit("bo", "key B")
	anna.press("ЖЖЖ\r1\r\r").sees("Record 2")
	bo.press("ΩΩΩ\r2\r\r").sees("Record 2")
	anna.press(dup).sees("ЖЖЖ")
	bo.press(dup).sees("ΩΩΩ")
	if strings.Contains(anna.output(), "Ω") || strings.Contains(bo.output(), "Ж") {
		t.Error("one saw the other's data")
	}
}

func (r *room) awaitFree(name string) {
	r.Helper()
	r.eventually(func() bool { return must(r.store.Summary(name)).Holder == "" }, func() string { return name + " is still held" })
}

func TestHangUpLosesNothing(t *testing.T) {
	r := newRoom(t)
	r.sit("anna", "key B1").press(strings.Repeat("Vejle\r1\r\r", 300), "Ribe\r5").client.Close()
	r.awaitFree("B1")
	s := r.sit("anna", "key B1").sees("Resumed at record 301, field GUESTS", "Ribe", "Stored 300")
	s.press("6").sees("Guests  56____")
}

func TestNewBatchOfAnOldNameIsEmpty(t *testing.T) {
	r := newRoom(t)
	r.sit("anna", "key B1").press("Vejle\r1\r\rRibe\r5").client.Close()
	r.awaitFree("B1")
	r.check(r.store.Delete(true, "B1"))
	r.sit("anna", "key B1").sees("Record 1", "Stored 0", "Town    ________", "Guests  ______", "!Resumed")
}

func TestEndOfInputIsEscape(t *testing.T) {
	r := newRoom(t)
	s := r.sit("anna", "key B1").press("Ribe\r1\r\r")
	r.check(s.keys.Close())
	r.check(s.session.Wait())
	r.holds("B1", "1|Ribe|1|0000002||")
}

func TestScannerLineEndIsOneKey(t *testing.T) {
	newRoom(t).sit("anna", "key B1").press("4711\r\n", "8").sees("Town    4711____", "Guests  8_____")
}

func TestSplitKeysEqualABurst(t *testing.T) {
	const keys = "Æble\r\n001017\r\n5-" + dup + "1\x1bOq\x1bOM" + fieldBack + "100000\r\r"
	r := newRoom(t)
	r.sit("anna", "key BURST").press(keys)
	slow := r.sit("bo", "key SPLIT")
	for i := range len(keys) {
		slow.press(keys[i : i+1])
		time.Sleep(5 * time.Millisecond)
	}
	for _, name := range []string{"BURST", "SPLIT"} {
		r.holds(name, "1|Æble|001017|0002034|N|", "1|Æble|100000|0200000||")
	}
}

func TestOneStationHoldsABatch(t *testing.T) {
	r := newRoom(t)
	first := r.sit("anna", "key B1").press("Ri").sees("Ri______")
	r.sit("bo", "key B1").sees("anna has batch B1 open in KEY")
	r.sit("anna", "key B1").sees("Resumed").press("be").sees("Ribe____")
	first.sees("taken this batch over")
}

func TestStoppingStoresTheOpenField(t *testing.T) {
	r := newRoom(t)
	s := r.sit("anna", "key B1").press("Ri").sees("Ri______")
	r.stop()
	s.sees("the server is stopping")
	session, _, err := r.store.Open(batch.Request{Batch: "B1", Operator: "anna"})
	r.check(err)
	if got := session.Shown(0).Text; got != "Ri" {
		t.Errorf("the field holds %q, want Ri", got)
	}
}
