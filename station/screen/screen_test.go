package screen

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"
)

func sized(width, height int) *Screen {
	s := New(true)
	s.Resize(width, height)
	return s
}

func TestTypingCostsOneByteAKey(t *testing.T) {
	const typed = "a_ 1~"
	for _, left := range []int{0, 80 - len(typed)} {
		s := sized(80, 24)
		for count := range len(typed) + 1 {
			s.Clear()
			s.Fill(left, 3, len(typed), Current, '_')
			s.Put(0, 23, Bar, "legend")
			s.ShowCursor(s.Put(left, 3, Current, typed[:count]), 3)
			if got := string(s.AppendChanges(nil)); count > 0 && got != typed[count-1:count] {
				t.Errorf("key %d of a field in column %d cost %q", count, left, got)
			}
		}
		if again := s.AppendChanges(nil); len(again) > 0 {
			t.Errorf("no change cost %q", again)
		}
	}
}

func TestTextIsNeverSentAsControlCodes(t *testing.T) {
	s := sized(80, 1)
	s.AppendChanges(nil)
	s.Put(0, 0, Plain, "a\x1b]0;x\a\r\n\u009b2J\u202e\x9b\x7fz")
	sent := string(s.AppendChanges(nil))
	if strings.ContainsAny(strings.ReplaceAll(sent, "\x1b[1;", ""), "\x1b\a\r\n\u009b\u202e\x7f") {
		t.Errorf("sent %q", sent)
	}
	emulator := vt.NewEmulator(80, 1)
	_, _ = emulator.WriteString(sent)
	if got, want := strings.TrimSpace(emulator.String()), "a�]0;x���2J���z"; got != want {
		t.Errorf("shown %q, want %q", got, want)
	}
}

// However one picture follows another, the terminal shows what a first painting would.
func TestChangesAddUpToThePicture(t *testing.T) {
	const width, height = 12, 3
	texts := []string{"a", "hello", "Æble", "漢字", "x漢", "q\u0323\u0307", "\u0301", "  ", "😀", "\x1b"}
	random := rand.New(rand.NewPCG(1, 2))
	changing, emulator := sized(width, height), vt.NewEmulator(width, height)
	_, _ = emulator.WriteString(Enter)
	for range 300 {
		fresh, want := sized(width, height), vt.NewEmulator(width, height)
		changing.Clear()
		for range random.IntN(6) {
			x, y, style, text := random.IntN(width), random.IntN(height), Style(random.IntN(3)), texts[random.IntN(len(texts))]
			for _, s := range []*Screen{changing, fresh} {
				s.ShowCursor(s.Put(x, y, style, text), y)
			}
		}
		sent := changing.AppendChanges(nil)
		_, _ = emulator.Write(sent)
		_, _ = want.Write(fresh.AppendChanges([]byte(Enter)))
		if emulator.String() != want.String() {
			t.Fatalf("after %q:\n%s\nwant:\n%s", sent, emulator, want)
		}
		if got := emulator.CursorPosition(); changing.cursor != nowhere && (point{got.X, got.Y}) != changing.cursor {
			t.Fatalf("after %q the cursor is at %v, want %v", sent, got, changing.cursor)
		}
	}
}

func TestMeasuring(t *testing.T) {
	const text = "a漢q\u0323z"
	if got := Width(text); got != 5 {
		t.Errorf("Width = %d, want 5", got)
	}
	got := append(Wrap("one two three 漢字漢字", 7), Head(text, 2), Head(text, 4), Tail(text, 3))
	if want := []string{"one two", "three", "漢字漢", "字", "a", "a漢q\u0323", "q\u0323z"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
