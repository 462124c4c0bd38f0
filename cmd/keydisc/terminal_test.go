//go:build unix

package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"keydisc/examples"
	"keydisc/supervisor"
)

// A window is the program on a terminal of its own.
type window struct {
	*testing.T
	program *exec.Cmd
	tty     *os.File

	mu     sync.Mutex
	screen *vt.Emulator
}

func openWindow(t *testing.T, args ...string) *window {
	w := &window{T: t, program: exec.CommandContext(t.Context(), must(os.Executable()), args...), screen: vt.NewEmulator(80, 24)}
	w.program.Dir, w.program.Env = t.TempDir(), append(os.Environ(), asKeydisc+"=1", "TERM=xterm")
	var err error
	if w.tty, err = pty.StartWithSize(w.program, &pty.Winsize{Rows: 24, Cols: 80}); err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	t.Cleanup(func() { w.tty.Close() })
	go io.Copy(w, w.tty) //nolint:errcheck // it ends with the program
	return w
}

func (w *window) Write(output []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.screen.Write(output)
}

// shows presses keys, and waits until the screen has a text.
func (w *window) shows(keys, text string) {
	w.Helper()
	must(io.WriteString(w.tty, keys))
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(5 * time.Millisecond) {
		w.mu.Lock()
		screen := w.screen.String()
		w.mu.Unlock()
		if strings.Contains(screen, text) {
			return
		}
		if time.Now().After(deadline) {
			w.Fatalf("no %q on the screen:\n%s", text, screen)
		}
	}
}

func (w *window) leaves(text string) {
	w.Helper()
	const f10 = "\x1b[21~"
	w.shows(f10, text)
	if err := w.program.Wait(); err != nil {
		w.Fatal(err)
	}
}

func TestDemoRunsAnywhereFromTheKeypad(t *testing.T) {
	keypad := strings.NewReplacer("<ENTER>", "\r", "<-ENTER>", "-", "<DUP>", "+", "\n", "")
	w := openWindow(t, "demo")
	w.shows("", "INVOICE 1 of 3")
	w.shows(keypad.Replace(string(must(examples.Files.ReadFile("invoice.keys")))), "Batch DEMO is finished")
	w.leaves("13  3 |  7603|000001220|1|")
}

func TestLocalCommandsWorkWhileAServerRuns(t *testing.T) {
	// The path is too long for a socket's address.
	s := newSite(t, filepath.Join(t.TempDir(), strings.Repeat("long", 30)))
	server, _ := s.serve()
	defer func() { _, _ = server.Process.Signal(syscall.SIGTERM), server.Wait() }()

	w := openWindow(t, "key", "B", "--format", "SERIAL", "--data", s.dir)
	w.shows("", "Stored 0")
	w.shows("1\rone\r2\rtw", "Stored 1")
	for _, step := range []struct {
		rows uint16
		text string
	}{{20, "Window too small"}, {24, "tw___"}} {
		if err := pty.Setsize(w.tty, &pty.Winsize{Rows: step.rows, Cols: 80}); err != nil {
			t.Fatal(err)
		}
		w.shows("", step.text)
	}
	w.leaves("Batch B is open")

	script, dumped := filepath.Join(t.TempDir(), "rest.keys"), filepath.Join(t.TempDir(), "b.csv")
	if err := os.WriteFile(script, []byte("o<ENTER><SUBFORMAT E>"), 0o600); err != nil {
		t.Fatal(err)
	}
	s.run("", "key", "B", "--script", script)
	s.run("", "dump", "B", "--unverified", "-o", dumped)
	if got := strings.Fields(string(must(os.ReadFile(dumped)))); fmt.Sprint(got) != "[NUMBER,FILLER 1,one 2,two]" {
		t.Errorf("the dump holds %q", got)
	}
	for want, args := range map[string][]string{
		"exists already":      {"dump", "B", "--unverified", "-o", dumped},
		"no such file":        {"edit", "B", "--script", script + "x"},
		"a server is running": {"serve", "--listen", "127.0.0.1:0", "--metrics", ""},
	} {
		var said strings.Builder
		if status := supervisor.Main(append(args, "--data", s.dir), strings.NewReader(""), io.Discard, &said); status != 1 || !strings.Contains(said.String(), want) {
			t.Errorf("%v: exit status %d, and %q", args, status, &said)
		}
	}
}
