package station

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"

	"github.com/anmitsu/go-shlex"

	"keydisc/batch"
	"keydisc/format"
	"keydisc/station/internal/sshd"
	"keydisc/station/terminal"
)

// The exit statuses that the server gives by itself.
const (
	exitFailed    = 1
	exitWrongCall = 2
)

// A Call is a command that an operator has given over SSH.
type Call struct {
	Operator       batch.Operator
	Args           []string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Terminal is nil if the caller has none. If they have, Stdout is not fit for binary data.
	Terminal *terminal.Terminal
}

// Commands runs a call and returns its exit status. ctx ends if the caller hangs up or is sent away.
type Commands func(ctx context.Context, call Call) (exitStatus int)

// A Server lets a store's operators in by SSH.
type Server struct {
	Store    *batch.Store
	Commands Commands
	Log      *slog.Logger
	OnLogin  func(proven bool) // may be nil
	Seats    Seats             // it adds those who are at the menu
}

// Serve takes connections until ctx ends. It then stores what every station
// has open, tells them, and returns within seconds.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	hostKey, err := s.Store.HostKey()
	if err != nil {
		return fmt.Errorf("reading the host key: %w", err)
	}
	server := &sshd.Server{
		HostKey: hostKey, Door: door{s.Store}, Limits: sshd.StandardLimits, Log: s.Log, OnLogin: s.OnLogin, Handle: s.handle,
	}
	s.Store.WatchOperators(func(string) { server.Recheck() })
	return server.Serve(ctx, listener)
}

func (s *Server) handle(session *sshd.Session) int {
	refuse := func(status int, why error) int {
		fmt.Fprintln(session.Stderr, "keydisc:", format.Printable(why.Error()))
		return status
	}
	operator, err := s.Store.Operator(session.Login.Name)
	if err != nil {
		return refuse(exitFailed, err)
	}
	args, err := shlex.Split(session.Command, true)
	switch {
	case err != nil:
		return refuse(exitWrongCall, fmt.Errorf("cannot read the command: %w", err))
	case len(args) > 0:
		return s.Commands(session.Context, Call{
			Operator: operator, Args: args, Terminal: session.Terminal,
			Stdin: session.Stdin, Stdout: session.Stdout, Stderr: session.Stderr,
		})
	case session.Terminal == nil:
		return refuse(exitWrongCall, errNoTerminal)
	}
	if err := s.runMenu(session, operator); err != nil {
		return refuse(exitFailed, err)
	}
	return 0
}

func (s *Server) runMenu(session *sshd.Session, operator batch.Operator) error {
	defer s.Seats.Take(operator.Name, session.Terminal)()
	d := &desk{terminal: session.Terminal, store: s.Store, operator: operator.Name}
	if operator.Supervisor {
		d.console = func() error {
			var said strings.Builder
			if s.Commands(session.Context, Call{
				Operator: operator, Args: []string{"console"}, Terminal: session.Terminal,
				Stdin: strings.NewReader(""), Stdout: &said, Stderr: &said,
			}) != 0 {
				return errors.New(strings.TrimSpace(said.String()))
			}
			return nil
		}
	}
	return d.run(session.Stderr)
}

var errNoTerminal = errors.New("the menu needs a terminal: use ssh -t, or give a command")
