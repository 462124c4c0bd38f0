package sshd

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"
	gossh "golang.org/x/crypto/ssh"

	"keydisc/station/keyboard"
	"keydisc/station/screen"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func signer(seed byte) gossh.Signer {
	return must(gossh.NewSignerFromKey(ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, ed25519.SeedSize))))
}

var annasKey = signer(1)

// A door knows anna by her key, and bo by his password.
type door struct{ annaRemoved atomic.Bool }

func (d *door) ByKey(name string, key gossh.PublicKey) (Login, bool) {
	login := Login{Name: name}
	return login, name == "anna" && bytes.Equal(key.Marshal(), annasKey.PublicKey().Marshal()) && d.Honours(login)
}

func (d *door) ByPassword(name, password string) (Login, bool) {
	return Login{Name: name}, name == "bo" && password == "sesame"
}

func (d *door) Honours(login Login) bool { return login.Name != "anna" || !d.annaRemoved.Load() }

// A transcript is a buffer that one goroutine writes while another reads.
type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (t *transcript) Write(text []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(text)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

func (t *transcript) await(tb testing.TB, text string) {
	tb.Helper()
	eventually(tb, text, func() bool { return strings.Contains(t.String(), text) })
}

func eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("waited in vain for %q", what)
		}
	}
}

// A counter counts keys. # fills its screen, and ! is a fault.
type counter struct {
	keys int
	loud bool
}

func (c *counter) Refresh() bool { return true }

func (c *counter) Press(key keyboard.Key) bool {
	if key.Rune == '!' {
		panic("a planted fault")
	}
	c.keys++
	c.loud = key.Rune == '#'
	return true
}

func (c *counter) Draw(s *screen.Screen) {
	width, height := s.Size()
	for y := 0; c.loud && y < height; y++ {
		s.Fill(0, y, width, screen.Plain, 'a'+byte(c.keys%23))
	}
	s.Put(0, 0, screen.Strong, fmt.Sprintf("%dx%d", width, height))
}

// A rig is a server on loopback. A shell runs a counter, and a command prints itself.
type rig struct {
	*testing.T
	server  *Server
	address string
	door    door
	log     transcript
	stop    func()
}

func newRig(t *testing.T, adjust func(*Limits)) *rig {
	r := &rig{T: t}
	r.server = &Server{HostKey: signer(0), Door: &r.door, Handle: r.handle, Limits: StandardLimits, Log: slog.New(slog.NewTextHandler(&r.log, nil))}
	r.server.Limits.Penalty = time.Millisecond
	if adjust != nil {
		adjust(&r.server.Limits)
	}
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	r.address = listener.Addr().String()
	ctx, cancel := context.WithCancel(t.Context())
	served := make(chan error)
	go func() { served <- r.server.Serve(ctx, listener) }()
	r.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-served; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(r.stop)
	return r
}

func (r *rig) handle(s *Session) int {
	if s.Command != "" {
		fmt.Fprintf(s.Stdout, "%s ran %s\n", s.Login.Name, s.Command)
		return 3
	}
	var model counter
	err := s.Terminal.Run(&model)
	fmt.Fprintf(&r.log, "%d keys, then %v\n", model.keys, err)
	fmt.Fprintln(s.Stderr, err)
	return 0
}

func (r *rig) dial() net.Conn {
	conn := must(net.Dial("tcp", r.address))
	r.Cleanup(func() { conn.Close() })
	return conn
}

func (r *rig) login(conn net.Conn, name string, auth ...gossh.AuthMethod) (*gossh.Client, error) {
	config := &gossh.ClientConfig{User: name, Auth: auth, HostKeyCallback: gossh.FixedHostKey(r.server.HostKey.PublicKey())}
	peer, channels, requests, err := gossh.NewClientConn(conn, r.address, config)
	if err != nil {
		return nil, err
	}
	return gossh.NewClient(peer, channels, requests), nil
}

func (r *rig) anna() *gossh.Client {
	return must(r.login(r.dial(), "anna", gossh.PublicKeys(annasKey)))
}
func (r *rig) bo() *gossh.Client { return must(r.login(r.dial(), "bo", gossh.Password("sesame"))) }

type shell struct {
	*gossh.Session
	keys io.Writer
	seen transcript
}

func (r *rig) shell(client *gossh.Client) *shell {
	s := &shell{Session: must(client.NewSession())}
	s.keys, s.Stdout, s.Stderr = must(s.StdinPipe()), &s.seen, &s.seen
	if err := errors.Join(s.RequestPty("xterm", 0, 0, nil), s.Shell()); err != nil {
		r.Fatal(err)
	}
	s.seen.await(r, "80x24")
	return s
}

// awaitConnections waits until the server has let go of all but so many connections.
func (r *rig) awaitConnections(count int) {
	r.Helper()
	eventually(r, "connections to end", func() bool { return len(r.server.connected()) == count })
}
