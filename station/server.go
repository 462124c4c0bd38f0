package station

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"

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

// Serve lets the store's operators in by SSH until ctx ends. It then stores what
// every station has open, tells them, and returns within seconds.
func Serve(ctx context.Context, listener net.Listener, store *batch.Store, commands Commands, log *slog.Logger) error {
	hostKey, err := store.HostKey()
	if err != nil {
		return fmt.Errorf("reading the host key: %w", err)
	}
	server := &sshd.Server{
		HostKey: hostKey, Door: door{store}, Limits: sshd.StandardLimits, Log: log,
		Handle: func(session *sshd.Session) int { return handle(session, store, commands) },
	}
	store.WatchOperators(func(string) { server.Recheck() })
	return server.Serve(ctx, listener)
}

func handle(session *sshd.Session, store *batch.Store, commands Commands) int {
	refuse := func(status int, why error) int {
		fmt.Fprintln(session.Stderr, "keydisc:", format.Printable(why.Error()))
		return status
	}
	operator, err := store.Operator(session.Login.Name)
	if err != nil {
		return refuse(exitFailed, err)
	}
	args, err := shlex.Split(session.Command, true)
	switch {
	case err != nil:
		return refuse(exitWrongCall, fmt.Errorf("cannot read the command: %w", err))
	case len(args) > 0:
		return commands(session.Context, Call{
			Operator: operator, Args: args, Terminal: session.Terminal,
			Stdin: session.Stdin, Stdout: session.Stdout, Stderr: session.Stderr,
		})
	case session.Terminal == nil:
		return refuse(exitWrongCall, errNoTerminal)
	}
	if err := runMenu(session.Terminal, store, operator.Name, session.Stderr); err != nil {
		return refuse(exitFailed, err)
	}
	return 0
}

var errNoTerminal = errors.New("the menu needs a terminal: use ssh -t, or give a command")
