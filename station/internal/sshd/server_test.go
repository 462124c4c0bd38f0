package sshd

import (
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"keydisc/station/screen"
)

// A borrowedKey offers anna's public key without having the private one.
type borrowedKey struct{ gossh.Signer }

func (borrowedKey) PublicKey() gossh.PublicKey { return annasKey.PublicKey() }

func TestOnlyProvenOperatorsGetIn(t *testing.T) {
	r := newRig(t, nil)
	for why, try := range map[string]struct {
		name string
		auth []gossh.AuthMethod
	}{
		"no proof":         {"anna", nil},
		"an unknown key":   {"anna", []gossh.AuthMethod{gossh.PublicKeys(signer(2))}},
		"a borrowed key":   {"anna", []gossh.AuthMethod{gossh.PublicKeys(borrowedKey{signer(2)})}},
		"another's key":    {"bo", []gossh.AuthMethod{gossh.PublicKeys(annasKey)}},
		"a wrong password": {"bo", []gossh.AuthMethod{gossh.Password("guess")}},
		"a hostile name":   {"\x1b[2J", []gossh.AuthMethod{gossh.Password("guess")}},
	} {
		if _, err := r.login(r.dial(), try.name, try.auth...); err == nil {
			t.Errorf("got in with %s", why)
		}
	}
	r.awaitConnections(0)
	r.log.await(t, `msg="login failed" name=anna from=127.0.0.1`)
	r.log.await(t, `msg="wrong password" name=bo`)
	if log := r.log.String(); strings.Contains(log, "guess") || strings.Contains(log, "\x1b") {
		t.Errorf("the log holds a password or a control code: %q", log)
	}
}

func TestGuessesFromOneAddressTakeTurns(t *testing.T) {
	const guesses, penalty = 4, 40 * time.Millisecond
	r := newRig(t, func(l *Limits) { l.Penalty = penalty })
	start := time.Now()
	var guessers sync.WaitGroup
	for range guesses {
		guessers.Go(func() { _, _ = r.login(r.dial(), "bo", gossh.Password("guess")) })
	}
	guessers.Wait()
	if took := time.Since(start); took < guesses*penalty {
		t.Errorf("%d guesses took only %v", guesses, took)
	}
}

func TestWrongKeysAreSlowedToo(t *testing.T) {
	const penalty = time.Second
	r := newRig(t, func(l *Limits) { l.Penalty = penalty })
	start := time.Now()
	if _, err := r.login(r.dial(), "bo", gossh.PublicKeys(signer(2))); err == nil || time.Since(start) < penalty/keysPerPenalty {
		t.Errorf("got %v after %v", err, time.Since(start))
	}
}

func TestCommandGivesOutputAndStatus(t *testing.T) {
	client := newRig(t, nil).bo()
	for pty, want := range map[bool]string{false: "bo ran list\n", true: "bo ran list\r\n"} {
		session := must(client.NewSession())
		if pty {
			_ = session.RequestPty("xterm", 24, 80, nil)
		}
		got, err := session.Output("list")
		if exit, _ := errors.AsType[*gossh.ExitError](err); string(got) != want || exit == nil || exit.ExitStatus() != 3 {
			t.Errorf("got %q and %v, want %q and status 3", got, err, want)
		}
	}
}

func TestNothingButSessionsIsOffered(t *testing.T) {
	r := newRig(t, nil)
	client := r.anna()
	if _, err := client.Dial("tcp", r.address); err == nil {
		t.Error("a port was forwarded")
	}
	if _, err := client.Listen("tcp", "127.0.0.1:0"); err == nil {
		t.Error("a port was forwarded back")
	}
	session := must(client.NewSession())
	for _, request := range []string{"subsystem", "x11-req", "auth-agent-req@openssh.com", "pty-req", "exec", "env", "window-change"} {
		if must(session.SendRequest(request, true, []byte{0xff, 0xff, 0xff, 0xfe, 1, 2})) {
			t.Errorf("a malformed %s was granted", request)
		}
	}
}

func TestKeysBeforeAHangUpAllArrive(t *testing.T) {
	r := newRig(t, nil)
	conn := r.dial()
	s := r.shell(must(r.login(conn, "anna", gossh.PublicKeys(annasKey))))
	must(io.WriteString(s.keys, strings.Repeat("#", 20_000)))
	conn.Close()
	r.log.await(t, "20000 keys, then the terminal hung up")
}

func TestFaultEndsOnlyItsOwnSession(t *testing.T) {
	r := newRig(t, nil)
	client := r.anna()
	faulty, other := r.shell(client), r.shell(client)
	must(io.WriteString(faulty.keys, "!"))
	if err := faulty.Wait(); err == nil || !strings.Contains(faulty.seen.String(), screen.Leave) {
		t.Errorf("the session ended with %v after %q", err, faulty.seen.String())
	}
	r.log.await(t, "a planted fault")
	must(io.WriteString(other.keys, "#"))
	other.seen.await(t, "bbbb")
}

func TestEndlessResizingIsDrainedAndCapped(t *testing.T) {
	r := newRig(t, nil)
	s := r.shell(r.anna())
	for i := range 2000 {
		_ = s.WindowChange(24+i%7, 80+i%5)
	}
	_ = s.WindowChange(1<<30, 1<<30)
	s.seen.await(t, "400x200")
	_ = s.WindowChange(10, 79)
	s.seen.await(t, "Window too small")
}

// deaf opens a shell and floods it with keys, reading none of the output.
func (r *rig) deaf() {
	session := must(r.anna().NewSession())
	keys := must(session.StdinPipe())
	must(session.StdoutPipe())
	_ = session.RequestPty("xterm", 200, 400, nil)
	_ = session.Shell()
	must(io.WriteString(keys, strings.Repeat("#", 20_000)))
}

func TestDeafClientHoldsUpNoOne(t *testing.T) {
	r := newRig(t, func(l *Limits) { l.Farewell = 50 * time.Millisecond })
	r.deaf()
	s := r.shell(r.bo())
	must(io.WriteString(s.keys, "#"))
	s.seen.await(t, "bbbb")
	r.stop()
	r.awaitConnections(0)
}

// A cable can be pulled: what is written then goes nowhere.
type cable struct {
	net.Conn
	pulled atomic.Bool
}

func (c *cable) Write(data []byte) (int, error) {
	if c.pulled.Load() {
		return len(data), nil
	}
	return c.Conn.Write(data)
}

func TestVanishedClientIsDropped(t *testing.T) {
	r := newRig(t, func(l *Limits) { l.Keepalive = 400 * time.Millisecond })
	conn := &cable{Conn: r.dial()}
	must(r.login(conn, "anna", gossh.PublicKeys(annasKey)))
	conn.pulled.Store(true)
	r.awaitConnections(0)
}

func TestUnfinishedHandshakeIsDropped(t *testing.T) {
	r := newRig(t, func(l *Limits) { l.Login = 20 * time.Millisecond })
	_, _ = io.ReadAll(r.dial())
	r.awaitConnections(0)
}

func TestCaps(t *testing.T) {
	r := newRig(t, func(l *Limits) { l.Connections, l.LoggingIn, l.Channels = 3, 1, 2 })
	greeted := func(conn net.Conn) bool { n, _ := conn.Read(make([]byte, 1)); return n == 1 }
	client, stranger := r.anna(), r.dial()
	if !greeted(stranger) || greeted(r.dial()) {
		t.Error("one connection at a time should be logging in")
	}
	stranger.Close()
	r.awaitConnections(1)
	r.bo()
	r.bo()
	if greeted(r.dial()) {
		t.Error("a fourth connection was greeted")
	}
	r.shell(client)
	r.shell(client)
	if _, err := client.NewSession(); err == nil {
		t.Error("a third channel was opened")
	}
}

func TestWithdrawnLoginEndsItsConnections(t *testing.T) {
	r := newRig(t, nil)
	idle, anna, bo := r.anna(), r.shell(r.anna()), r.shell(r.bo())
	r.door.annaRemoved.Store(true)
	r.server.Recheck()
	r.log.await(t, "0 keys, then "+ErrRevoked.Error())
	_, _ = idle.Wait(), anna.Wait()
	r.awaitConnections(1)
	must(io.WriteString(bo.keys, "#"))
	bo.seen.await(t, "bbbb")
}

func TestStoppingTellsTheSessions(t *testing.T) {
	r := newRig(t, nil)
	s := r.shell(r.anna())
	r.dial()
	r.stop()
	s.seen.await(t, ErrStopping.Error())
	r.awaitConnections(0)
}
