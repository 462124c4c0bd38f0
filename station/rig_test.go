package station_test

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"go.uber.org/goleak"
	"golang.org/x/crypto/ssh"

	"keydisc/batch"
	"keydisc/format/player"
	"keydisc/station"
	"keydisc/trans"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// What xterm sends.
const (
	f1        = "\x1bOP"
	dup       = "\x1bOQ"
	subformat = "\x1b[15~"
	reset     = "\x1b[18~"
	bypass    = "\x1b[19~"
	escape    = "\x1b[21~"
	pageUp    = "\x1b[5~"
	pageDown  = "\x1b[6~"
	fieldBack = "\x1b[Z"
	erase     = "\x7f"
	end       = subformat + "E\r"
)

func ctrl(letter byte) string { return string(rune(letter - '@')) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func keyOf(name string) ssh.Signer {
	seed := append([]byte(name), make([]byte, ed25519.SeedSize-len(name))...)
	return must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(seed)))
}

// A room is a server on loopback, with the operators anna and bo.
type room struct {
	*testing.T
	store   *batch.Store
	address string
	stop    func()
}

func newRoom(t *testing.T) *room {
	t.Parallel()
	r := &room{T: t, store: must(batch.Open(t.TempDir()))}
	t.Cleanup(func() { r.check(r.store.Close()) })
	sheet := trans.Sheet{Name: "formats.sheet", Text: must(os.ReadFile("testdata/formats.sheet"))}
	for _, item := range must(trans.Translate(trans.Options{}, sheet)).Items {
		r.check(r.store.AddFormat(item.Format))
	}
	for _, name := range []string{"anna", "bo"} {
		r.changeOperator(name, func(o *batch.Operator) { o.AddKey(keyOf(name).PublicKey()) })
	}
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	r.address = listener.Addr().String()
	ctx, cancel := context.WithCancel(t.Context())
	served := make(chan error)
	server := &station.Server{Store: r.store, Commands: r.commands, Log: slog.New(slog.DiscardHandler)}
	go func() { served <- server.Serve(ctx, listener) }()
	r.stop = sync.OnceFunc(func() { cancel(); r.check(<-served) })
	t.Cleanup(r.stop)
	return r
}

func (r *room) check(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *room) changeOperator(name string, change func(*batch.Operator)) {
	r.check(r.store.ChangeOperator(name, func(o *batch.Operator, _ bool) error { change(o); return nil }))
}

// commands knows key, rekey and edit, and echoes any other call.
func (r *room) commands(_ context.Context, call station.Call) int {
	mode, isStation := map[string]player.Mode{"key": player.ModeKey, "rekey": player.ModeRekey, "edit": player.ModeEdit}[call.Args[0]]
	if !isStation {
		fmt.Fprintf(call.Stdout, "%s %q %t %s", call.Operator.Name, call.Args, call.Terminal != nil, must(io.ReadAll(call.Stdin)))
		return 7
	}
	job := station.Job{Request: batch.Request{Batch: call.Args[1], Format: "VISIT", Mode: mode, Operator: call.Operator.Name}}
	job.Papers = call.Args[2:]
	if err := station.Run(call.Terminal, r.store, job, call.Stderr); err != nil {
		fmt.Fprintln(call.Stderr, err)
		return 1
	}
	return 0
}

func (r *room) dial(name string, auth ssh.AuthMethod) (*ssh.Client, error) {
	client, err := ssh.Dial("tcp", r.address, &ssh.ClientConfig{
		User: name, Auth: []ssh.AuthMethod{auth}, HostKeyCallback: ssh.FixedHostKey(must(r.store.HostKey()).PublicKey()),
	})
	if err == nil {
		r.Cleanup(func() { client.Close() })
	}
	return client, err
}

func (r *room) eventually(holds func() bool, complaint func() string) {
	r.Helper()
	for deadline := time.Now().Add(20 * time.Second); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.Fatal(complaint())
		}
	}
}

// holds waits until a batch has just these records on disc, each with its fields trimmed.
func (r *room) holds(name string, want ...string) {
	r.Helper()
	var got []string
	r.eventually(func() bool {
		got = nil
		err := r.store.ViewBatch(name, func(b *batch.Batch) error {
			for record, err := range b.Records() {
				if err != nil {
					return err
				}
				got = append(got, strings.ReplaceAll(record.Spell(b.Format), " ", ""))
			}
			return nil
		})
		return err == nil && fmt.Sprint(got) == fmt.Sprint(want)
	}, func() string { return fmt.Sprintf("batch %s holds %q, want %q", name, got, want) })
}

// A seat is an operator at an emulated terminal.
type seat struct {
	*room
	client  *ssh.Client
	session *ssh.Session
	keys    io.WriteCloser

	mu       sync.Mutex
	emulator *vt.Emulator
	sent     bytes.Buffer // by the server
}

// sit logs in with a terminal, and waits for the first output.
func (r *room) sit(name, command string) *seat {
	r.Helper()
	s := &seat{room: r, client: must(r.dial(name, ssh.PublicKeys(keyOf(name)))), emulator: vt.NewEmulator(80, 24)}
	s.session = must(s.client.NewSession())
	s.keys, s.session.Stdout, s.session.Stderr = must(s.session.StdinPipe()), s, s
	r.check(errors.Join(s.session.RequestPty("xterm", 24, 80, nil), s.session.Start(command)))
	r.eventually(func() bool { return strings.TrimSpace(s.screen()) != "" }, func() string { return "the screen stays blank" })
	return s
}

func (s *seat) Write(output []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sent.Write(output)
	return s.emulator.Write(output)
}

func (s *seat) output() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sent.String()
}

func (s *seat) screen() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.emulator.String()
}

func (s *seat) press(keys ...string) *seat {
	must(io.WriteString(s.keys, strings.Join(keys, "")))
	return s
}

// sees waits until the screen has all the texts, and none of those that begin with !.
func (s *seat) sees(texts ...string) *seat {
	s.Helper()
	s.eventually(func() bool {
		screen := s.screen()
		for _, text := range texts {
			if text, unwanted := strings.CutPrefix(text, "!"); strings.Contains(screen, text) == unwanted {
				return false
			}
		}
		return true
	}, func() string { return fmt.Sprintf("want %q on the screen:\n%s", texts, s.screen()) })
	return s
}

// rings presses keys and waits for the bell.
func (s *seat) rings(keys ...string) *seat {
	s.Helper()
	before := strings.Count(s.output(), "\a")
	s.press(keys...)
	s.eventually(func() bool { return strings.Count(s.output(), "\a") > before }, func() string { return "no bell:\n" + s.screen() })
	return s
}

func (s *seat) cursorAt(x, y int) {
	s.Helper()
	s.eventually(func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		at := s.emulator.CursorPosition()
		return at.X == x && at.Y == y && !s.emulator.CursorHidden()
	}, func() string { return fmt.Sprintf("the cursor is not at %d, %d:\n%s", x, y, s.screen()) })
}

func (s *seat) resize(width, height int) *seat {
	s.mu.Lock()
	s.emulator.Resize(width, height)
	s.mu.Unlock()
	s.check(s.session.WindowChange(height, width))
	return s
}

// leaves presses ESCAPE and waits for the session to end well.
func (s *seat) leaves() {
	s.Helper()
	s.check(s.press(escape).session.Wait())
}

// keyed has anna key a whole batch.
func (r *room) keyed(name string, keys ...string) {
	r.Helper()
	r.sit("anna", "key "+name).press(keys...).press(end).sees("is finished").leaves()
}
