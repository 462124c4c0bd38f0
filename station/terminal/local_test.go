//go:build unix

package terminal

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"keydisc/station/keyboard"
	"keydisc/station/screen"
)

const asProgram = "KEYDISC_TEST_AS_PROGRAM"

// An echo shows its size and its last key, until F10.
type echo struct{ last keyboard.Key }

func (e *echo) Refresh() bool { return true }

func (e *echo) Press(key keyboard.Key) bool {
	e.last = key
	return key.Code != keyboard.F10
}

func (e *echo) Draw(s *screen.Screen) {
	width, height := s.Size()
	s.Put(0, 0, screen.Alarm, fmt.Sprintf("%dx%d", width, height))
	if e.last.Code == keyboard.Esc {
		s.Put(0, 1, screen.Plain, "Esc")
	}
}

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) == "" {
		os.Exit(m.Run())
	}
	before, _ := term.GetState(0)
	err := Local(context.Background(), func(t *Terminal) error { return t.Run(&echo{}) })
	after, _ := term.GetState(0)
	fmt.Printf("error: %v; restored: %t; TERM=%s.\n", err, *before == *after, os.Getenv("TERM"))
}

// A child is this test program on a terminal of its own.
type child struct {
	*testing.T
	process *os.Process
	tty     *os.File
	output  *bufio.Reader
}

func startChild(t *testing.T, env ...string) child {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	command := exec.CommandContext(ctx, os.Args[0])
	command.Env = append([]string{asProgram + "=1"}, env...)
	tty, err := pty.StartWithSize(command, &pty.Winsize{Rows: 30, Cols: 100})
	if err != nil {
		cancel()
		t.Skip("no pseudo-terminal:", err)
	}
	t.Cleanup(func() { cancel(); tty.Close(); _ = command.Wait() })
	return child{t, command.Process, tty, bufio.NewReader(tty)}
}

// until returns the output up to and with text.
func (c child) until(text string) string {
	c.Helper()
	var seen []byte
	for !strings.HasSuffix(string(seen), text) {
		b, err := c.output.ReadByte()
		if err != nil {
			c.Fatalf("no %q in %q", text, seen)
		}
		seen = append(seen, b)
	}
	return string(seen)
}

func TestLocalTerminal(t *testing.T) {
	c := startChild(t, "TERM=xterm")
	if first := c.until("100x30"); !strings.HasPrefix(first, screen.Enter) {
		t.Errorf("the terminal was queried at start: %q", first)
	}
	_ = pty.Setsize(c.tty, &pty.Winsize{Rows: 23, Cols: 100})
	c.until("Window too small")
	_ = pty.Setsize(c.tty, &pty.Winsize{Rows: 24, Cols: 80})
	c.until("80x24")
	fmt.Fprint(c.tty, "\x1b")
	c.until("Esc")
	fmt.Fprint(c.tty, "\x1b[21~")
	c.until(screen.Leave + "error: <nil>; restored: true; TERM=xterm.")
}

func TestSignalRestoresTheTerminal(t *testing.T) {
	c := startChild(t, "TERM=xterm")
	c.until("100x30")
	_ = c.process.Signal(syscall.SIGTERM)
	c.until(screen.Leave + "error: terminated")
	c.until("restored: true")
}

func TestColourOnlyWhereWanted(t *testing.T) {
	const red, reversed = "\x1b[0;1;37;41m", "\x1b[0;1;7m"
	for env, want := range map[string]string{"TERM=xterm": red, "TERM=xterm NO_COLOR=1": reversed, "TERM=vt100": reversed} {
		if got := startChild(t, strings.Fields(env)...).until("100x30"); !strings.HasSuffix(got, want+"100x30") {
			t.Errorf("with %s an alarm is sent as %q", env, got)
		}
	}
}
