// Package sshd is an SSH server that offers sessions and nothing else, and
// that no client can hold up or bring down.
package sshd

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"runtime/debug"
	"sync"
	"time"

	"github.com/gliderlabs/ssh"
	gossh "golang.org/x/crypto/ssh"
)

// Limits bound what clients may take of the server.
type Limits struct {
	Connections int           // in all
	LoggingIn   int           // connections from one address that have not logged in yet
	Channels    int           // open at once on one connection
	Login       time.Duration // from connecting to being logged in
	Penalty     time.Duration // for a wrong password
	Keepalive   time.Duration // between probes; one that is unanswered by the next ends the connection
	Farewell    time.Duration // for a client to take its last output once it is sent away
}

// StandardLimits lie well above the needs of a keying room.
var StandardLimits = Limits{
	Connections: 10_000,
	LoggingIn:   1_000,
	Channels:    16,
	Login:       time.Minute,
	Penalty:     time.Second,
	Keepalive:   time.Minute,
	Farewell:    2 * time.Second,
}

// Why a session is sent away.
var (
	ErrStopping = errors.New("the server is stopping")
	ErrRevoked  = errors.New("your login has been withdrawn")
)

// A Server needs its exported fields set, and serves once.
type Server struct {
	HostKey gossh.Signer
	Door    Door
	Handle  func(*Session) (exitStatus int)
	Limits  Limits
	Log     *slog.Logger
	OnLogin func(proven bool) // may be nil; called once for each connection that tries

	hashing chan struct{} // held while a password is checked
	busy    sync.WaitGroup

	mu          sync.Mutex
	connections map[*connection]struct{}
	addresses   map[string]*address
}

// Serve takes connections until ctx ends. It then closes the listener, sends
// every session away, and returns when they have gone.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	s.hashing = make(chan struct{}, hashers())
	s.mu.Lock()
	s.connections, s.addresses = map[*connection]struct{}{}, map[string]*address{}
	s.mu.Unlock()

	defer listener.Close()
	defer context.AfterFunc(ctx, func() { listener.Close() })()
	err := s.accept(ctx, listener)

	for _, c := range s.connected() {
		c.sendAway(ErrStopping)
	}
	gone := make(chan struct{})
	go func() { s.busy.Wait(); close(gone) }()
	select {
	case <-gone:
	case <-time.After(s.Limits.Farewell + 3*time.Second):
		s.Log.Warn("stopping while a command still runs")
	}
	return err
}

func (s *Server) accept(ctx context.Context, listener net.Listener) error {
	for {
		conn, err := listener.Accept()
		switch {
		case err == nil:
			if c := s.admit(conn); c != nil {
				s.busy.Go(c.serve)
			}
		case ctx.Err() != nil:
			return nil //nolint:nilerr // the listener was closed in order to stop
		case errors.Is(err, net.ErrClosed):
			return fmt.Errorf("accepting connections: %w", err)
		default: // as a rule, too many open files
			s.Log.Error("cannot accept a connection", "error", err)
			time.Sleep(time.Second / 4)
		}
	}
}

// admit registers a connection, or closes it and returns nil if it is one too many.
func (s *Server) admit(conn net.Conn) *connection {
	host, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	s.mu.Lock()
	from := s.addresses[host]
	if from == nil {
		from = &address{host: host, turns: map[string]chan struct{}{}}
	}
	if len(s.connections) >= s.Limits.Connections || from.loggingIn >= s.Limits.LoggingIn {
		s.mu.Unlock()
		conn.Close()
		s.Log.Warn("connection refused: too many", "from", host)
		return nil
	}
	defer s.mu.Unlock()
	c := newConnection(s, conn, from)
	from.loggingIn++
	s.addresses[host], s.connections[c] = from, struct{}{}
	return c
}

// loginOver notes that one of an address's connections has logged in or given up.
func (s *Server) loginOver(from *address) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if from.loggingIn--; from.loggingIn == 0 {
		delete(s.addresses, from.host)
	}
}

func (s *Server) forget(c *connection) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.connections, c)
}

func (s *Server) connected() []*connection {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := make([]*connection, 0, len(s.connections))
	for c := range s.connections {
		all = append(all, c)
	}
	return all
}

// Recheck ends the connections whose login the door no longer honours.
func (s *Server) Recheck() {
	for _, c := range s.connected() {
		c.recheck()
	}
}

// protocol returns the SSH side of one connection. Its sessions are our own:
// gliderlabs' handler panics on malformed requests, stalls on window changes
// and rewrites line ends in binary output.
func (c *connection) protocol() *ssh.Server {
	return &ssh.Server{
		Version:                  "keydisc",
		HostSigners:              []ssh.Signer{c.server.HostKey},
		ServerConfigCallback:     c.loginConfig,
		ConnectionFailedCallback: func(net.Conn, error) { c.logFailure() },
		ChannelHandlers: map[string]ssh.ChannelHandler{
			"session": func(_ *ssh.Server, _ *gossh.ServerConn, request gossh.NewChannel, _ ssh.Context) {
				c.serveChannel(request)
			},
		},
	}
}

// survive, when deferred, turns a panic into a log entry and a call of then.
func (s *Server) survive(then func()) {
	if fault := recover(); fault != nil {
		s.Log.Error("a connection met a fault", "panic", fault, "stack", string(debug.Stack()))
		then()
	}
}
