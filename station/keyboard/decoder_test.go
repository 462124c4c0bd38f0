package keyboard

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

var streams = []struct{ name, term, input, want string }{
	{"letters", "xterm", "aÆ漢😀", "a Æ 漢 😀"},
	{"line ends", "xterm", "1\r\n2\r3\n4\r\x005", "1 Enter 2 Enter 3 Enter 4 Enter 5"},
	{"empty lines", "xterm", "\r\r\n\n", "Enter Enter Enter"},
	{"controls", "xterm", "\x04\t\x1b[Z\x7f\b", "Ctrl-D Tab Shift-Tab Backspace Backspace"},
	{"xterm F keys", "xterm", "\x1bOP\x1bOQ\x1bOS\x1b[15~\x1b[21~\x1b[24;2~", "F1 F2 F4 F5 F10 F12"},
	{"PuTTY F keys", "xterm", "\x1b[11~\x1b[12~", "F1 F2"},
	{"Linux F keys", "linux", "\x1b[[A\x1b[[B\x1b[[E", "F1 F2 F5"},
	{"cursor keys", "xterm", "\x1b[A\x1bOB\x1b[1;5C\x1b[5~", "Up Down Right PgUp"},
	{"application keypad", "xterm", "\x1bOp\x1bOy\x1bOk\x1bOo\x1bOj\x1bOm\x1bOn\x1bOM", "0 9 + / * - . Enter"},
	{"PuTTY keypad", "putty-256color", "\x1bOP\x1bOQ\x1bOR\x1bOS\x1bOl", "/ * - +"},
	{"PuTTY known by its F keys", "xterm", "\x1b[12~\x1bOQ", "F2 /"},
	{"paste", "xterm", "\x1b[200~12\x1b[201~3", "1 2 3"},
	{"unclosed paste", "xterm", "\x1b[200~12\r", "1 2 Enter"},
	{"Esc and then typing", "xterm", "\x1b5\x1b\x1b[A", "Esc 5 Esc Up"},
	{"broken sequence", "xterm", "\x1b[1\r2", "Enter 2"},
	{"endless sequence", "xterm", "\x1b[" + strings.Repeat("1", maxSequence) + "23", "2 3"},
	{"reports", "xterm", "\x1b]11;rgb:0/0/0\x1b\\\x1b]11;?\a\x1b[3;1R\x1b[?1;2c\x1b[I7", "7"},
	{"Latin-1", "xterm", "\xc6b\xf8\r", "garbled b garbled Enter"},
	{"a read of 256 letters", "xterm", strings.Repeat("a", 256), strings.Repeat("a ", 255) + "a"},
}

func decodeInReads(term, input string, size int) []Key {
	var keys []Key
	decoder := NewDecoder(term)
	for read := range slices.Chunk([]byte(input), size) {
		keys = append(keys, decoder.Decode(string(read))...)
	}
	return keys
}

func TestDecode(t *testing.T) {
	for _, stream := range streams {
		for _, size := range []int{1, 2, 3, 256} {
			var got []string
			for _, key := range decodeInReads(stream.term, stream.input, size) {
				got = append(got, key.String())
			}
			if got := strings.Join(got, " "); got != stream.want {
				t.Errorf("%s in reads of %d: got %q, want %q", stream.name, size, got, stream.want)
			}
		}
	}
}

func TestPauseMakesEscAKey(t *testing.T) {
	decoder := NewDecoder("xterm")
	if keys := decoder.Decode("\x1b"); len(keys) > 0 || !decoder.Undecided() {
		t.Fatalf("ESC alone was decided at once: %v", keys)
	}
	got := append(decoder.Pause(), decoder.Decode("Os")...)
	if want := []Key{{Code: Esc}, Char('O'), Char('s')}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	for _, stream := range streams {
		f.Add(stream.input, uint8(0))
	}
	f.Fuzz(func(t *testing.T, input string, size uint8) {
		input += "\a\r7"
		whole := decodeInReads("xterm", input, len(input))
		if cut := decodeInReads("xterm", input, int(size)+1); !slices.Equal(whole, cut) {
			t.Fatalf("in one read %v, in several %v", whole, cut)
		}
		if want := []Key{{Code: Enter}, Char('7')}; len(whole) < 2 || !slices.Equal(whole[len(whole)-2:], want) {
			t.Fatalf("the decoder did not recover: %v", whole)
		}
		for _, key := range whole {
			if key.String() == "" || key.Code == Character && (key.Rune < ' ' || !utf8.ValidRune(key.Rune)) {
				t.Fatalf("no such key: %#v", key)
			}
		}
	})
}
