package terminal

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/muesli/cancelreader"
	"github.com/muesli/termenv"
	"golang.org/x/term"
)

// ErrNoTerminal is Local's error when input or output is a file or a pipe.
var ErrNoTerminal = errors.New("a station needs a terminal")

// Local lends the process's own terminal to use, and restores it afterwards.
// The terminal is ended by the end of ctx, or by a signal to stop.
func Local(ctx context.Context, use func(*Terminal) error) error {
	in, out := int(os.Stdin.Fd()), int(os.Stdout.Fd())
	if !term.IsTerminal(in) || !term.IsTerminal(out) {
		return ErrNoTerminal
	}
	cooked, err := term.MakeRaw(in)
	if err != nil {
		return fmt.Errorf("preparing the terminal: %w", err)
	}
	defer term.Restore(in, cooked) //nolint:errcheck // a terminal that is gone needs no restoring
	restoreConsole, err := termenv.EnableVirtualTerminalProcessing(termenv.NewOutput(os.Stdout))
	if err != nil {
		return fmt.Errorf("preparing the terminal: %w", err)
	}
	defer restoreConsole() //nolint:errcheck // as above
	keys, err := cancelreader.NewReader(os.Stdin)
	if err != nil {
		return fmt.Errorf("preparing the keyboard: %w", err)
	}
	defer keys.Cancel()

	t := New(keys, os.Stdout, localTerm(), os.Getenv("NO_COLOR"))
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, func() { t.End(context.Cause(ctx)) })
	measure := func() {
		if width, height, err := term.GetSize(out); err == nil {
			t.Resize(width, height)
		}
	}
	watchSize(ctx, measure)
	measure()
	return use(t)
}
