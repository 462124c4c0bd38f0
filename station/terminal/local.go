package terminal

import (
	"context"
	"errors"
	"fmt"
	"io"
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
	return Raw(ctx, func(ctx context.Context, line Line) error { return use(line.Terminal(ctx)) })
}

// A Line is the bytes to and from a terminal in raw mode.
type Line struct {
	In            io.Reader
	Out           io.Writer
	Term, NoColor string
	// WatchSize reports the window's size now, and after each change.
	WatchSize func(resize func(width, height int))
}

// Terminal returns the terminal on the line, which the end of ctx ends.
func (l Line) Terminal(ctx context.Context) *Terminal {
	t := New(l.In, l.Out, l.Term, l.NoColor)
	context.AfterFunc(ctx, func() { t.End(context.Cause(ctx)) })
	l.WatchSize(t.Resize)
	return t
}

// Raw is Local for a program that runs in another process.
func Raw(ctx context.Context, use func(context.Context, Line) error) error {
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

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	watch := func(resize func(width, height int)) {
		measure := func() {
			if width, height, err := term.GetSize(out); err == nil {
				resize(width, height)
			}
		}
		watchSize(ctx, measure)
		measure()
	}
	return use(ctx, Line{In: keys, Out: os.Stdout, Term: localTerm(), NoColor: os.Getenv("NO_COLOR"), WatchSize: watch})
}
