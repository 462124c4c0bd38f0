package batch

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"keydisc/format/player"
)

// breakDisc puts a device in the place of the store's file, under bbolt's feet.
func (r *rig) breakDisc(device string) (mend func()) {
	for _, link := range need(filepath.Glob("/proc/self/fd/*")) {
		if target, _ := os.Readlink(link); target != need(filepath.EvalSymlinks(r.db.Path())) {
			continue
		}
		descriptor := need(strconv.Atoi(filepath.Base(link)))
		file, broken := need(unix.Dup(descriptor)), need(unix.Open(device, unix.O_RDWR, 0))
		r.ok(unix.Dup3(broken, descriptor, unix.O_CLOEXEC))
		return func() {
			r.ok(unix.Dup3(file, descriptor, unix.O_CLOEXEC))
			r.ok(unix.Close(file))
			r.ok(unix.Close(broken))
		}
	}
	r.Skip("the store's file is not among the open ones")
	return nil
}

// /dev/full refuses a write as a full disc does. /dev/null takes it, loses it, and fails the sync.
func TestAFailingDiscLocksTheStationAndLosesNothing(t *testing.T) {
	for device, why := range map[string]string{"/dev/full": "no space left on device", "/dev/null": "invalid argument"} {
		t.Run(device, func(t *testing.T) {
			r := newRig(t)
			r.sit("B", player.ModeKey, "anna", "a<ENTER>1<ENTER>")
			news := make(chan struct{}, 10)
			session, _, err := r.Open(Request{Batch: "B", Operator: "anna", Notify: func() { news <- struct{}{} }})
			r.ok(err)
			r.ok(session.Flush())

			mend := r.breakDisc(device)
			r.keys(session, "b<ENTER>2<ENTER>")
			<-news
			r.refused(session.Status().Failure, why)
			r.refused(errOf(session.Press(player.Key{Char: 'x'})), why)
			r.refused(session.Flush(), why)
			same(t, "stored", session.Status().Stored, 1)

			mend()
			<-news // the writer tries again by itself
			same(t, "status", session.Status(), Status{Stored: 2})
			r.keys(session, "c<ENTER>3<ENTER>")
			r.restart()
			same(t, "records", strings.ReplaceAll(r.spell(), " ", ""), "1|a|001|1|\n1|b|002|3|\n1|c|003|6|")
		})
	}
}

func TestABatchLeftOnAFullDiscIsStoredOnceThereIsRoom(t *testing.T) {
	r := newRig(t)
	session := r.open("B", player.ModeKey, "anna")
	mend := r.breakDisc("/dev/full")
	r.keys(session, "Ribe<ENTER>5")
	r.refused(session.Close(), "no space left")
	r.refused(errOf(r.tryOpen("B", player.ModeKey, "bent")), "no space left")
	mend()
	r.sit("B", player.ModeKey, "bent", "6<ENTER>")
	same(t, "records", r.spell(), "1 |Ribe|056|       56|")
}
