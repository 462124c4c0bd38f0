package supervisor_test

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"errors"
	"io"
	"net"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"golang.org/x/crypto/ssh"

	"keydisc/supervisor"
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

// endCards closes a batch of cards, in a script.
const endCards = "<SUBFORMAT E>"

// What xterm sends.
const (
	keyF1    = "\x1bOP"
	keyF2    = "\x1bOQ"
	keyF4    = "\x1bOS"
	keyF10   = "\x1b[21~"
	keyUp    = "\x1b[A"
	keyRight = "\x1b[C"
	keyPgDn  = "\x1b[6~"
)

func newCardOffice(t *testing.T) *office {
	t.Parallel()
	o := newOffice(t)
	o.feed(cardSheet, "trans", "-")
	return o
}

func (o *office) keyCards(name, operator, keys string) {
	o.Helper()
	o.feed(keys, "key", name, "--format", "CARD", "--operator", operator, "--script", "-")
}

func signerOf(name string) ssh.Signer {
	seed := append([]byte(name), make([]byte, ed25519.SeedSize-len(name))...)
	return must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(seed)))
}

// A floor is an office with a server on loopback, the supervisor boss, and the operators anna and bo.
type floor struct {
	*office
	log     transcript
	address string
	stop    func() (status int)
}

func newFloor(t *testing.T) *floor {
	o := newCardOffice(t)
	for _, name := range []string{"boss", "anna", "bo"} {
		o.feed(string(ssh.MarshalAuthorizedKey(signerOf(name).PublicKey())), "operator", "add", name, "--key", "-")
	}
	o.run("operator", "add", "boss", "--supervisor")
	return o.openFloor()
}

func (o *office) openFloor() *floor {
	f := &floor{office: o}
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan int, 1)
	go func() {
		stopped <- supervisor.RunUntil(ctx, &f.log, "serve", "--listen", "127.0.0.1:0", "--metrics", "127.0.0.1:0", "--data", o.data())
	}()
	f.stop = sync.OnceValue(func() int { cancel(); return <-stopped })
	o.Cleanup(func() { f.stop() })
	f.address = f.logged(`listening on ([\d.:]+)`)
	return f
}

// A transcript gathers output from another goroutine.
type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (t *transcript) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(data)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

// awaitMatch waits until what read returns matches a pattern, and returns its last group.
func (o *office) awaitMatch(read func() string, pattern string) string {
	o.Helper()
	wanted := regexp.MustCompile(pattern)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(5 * time.Millisecond) {
		text := read()
		if match := wanted.FindStringSubmatch(text); match != nil {
			return match[len(match)-1]
		} else if time.Now().After(deadline) {
			o.Fatalf("no %#q in:\n%s", pattern, text)
		}
	}
}

func (f *floor) logged(pattern string) string {
	f.Helper()
	return f.awaitMatch(f.log.String, pattern)
}

func (f *floor) dial(name string, key ssh.Signer) (*ssh.Client, error) {
	fingerprint := f.logged(`host_key="?(SHA256:[\w+/]+)`)
	client, err := ssh.Dial("tcp", f.address, &ssh.ClientConfig{
		User: name, Auth: []ssh.AuthMethod{ssh.PublicKeys(key)},
		HostKeyCallback: func(_ string, _ net.Addr, key ssh.PublicKey) error {
			if ssh.FingerprintSHA256(key) != fingerprint {
				return errors.New("the host key is not the one in the log")
			}
			return nil
		},
	})
	if err == nil {
		f.Cleanup(func() { client.Close() })
	}
	return client, err
}

func (f *floor) logIn(name string) *ssh.Client { return must(f.dial(name, signerOf(name))) }

func statusOf(err error) int {
	if exit, isExit := errors.AsType[*ssh.ExitError](err); isExit {
		return exit.ExitStatus()
	} else if err != nil {
		return -1
	}
	return 0
}

// overSSH runs a command without a terminal.
func overSSH(client *ssh.Client, stdin, command string) (stdout, stderr string, status int) {
	var out, errOut strings.Builder
	session := must(client.NewSession())
	session.Stdout, session.Stderr = &out, &errOut
	in := must(session.StdinPipe())
	err := session.Start(command)
	_, _ = io.WriteString(in, stdin) // the command may have ended without reading it
	_ = in.Close()
	status = statusOf(cmp.Or(err, session.Wait()))
	return out.String(), errOut.String(), status
}

// A viewer is someone at an emulated terminal.
type viewer struct {
	*floor
	session *ssh.Session
	keys    io.Writer
	sent    transcript // by the server

	mu       sync.Mutex
	emulator *vt.Emulator
}

func (f *floor) sit(name, command string) *viewer {
	v := &viewer{floor: f, session: must(f.logIn(name).NewSession()), emulator: vt.NewEmulator(80, 24)}
	v.keys, v.session.Stdout = must(v.session.StdinPipe()), io.MultiWriter(&v.sent, v)
	if err := errors.Join(v.session.RequestPty("xterm", 24, 80, nil), v.session.Start(command)); err != nil {
		f.Fatal(err)
	}
	return v
}

func (v *viewer) Write(output []byte) (int, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.emulator.Write(output)
}

func (v *viewer) screen() string {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.emulator.String()
}

func (v *viewer) press(keys ...string) *viewer {
	must(io.WriteString(v.keys, strings.Join(keys, "")))
	return v
}

// sees waits until the screen has matched each pattern.
func (v *viewer) sees(patterns ...string) *viewer {
	v.Helper()
	for _, pattern := range patterns {
		v.awaitMatch(v.screen, pattern)
	}
	return v
}

func (v *viewer) exits(want int) {
	v.Helper()
	if status := statusOf(v.session.Wait()); status != want {
		v.Fatalf("exit status %d, want %d:\n%s", status, want, v.screen())
	}
}
