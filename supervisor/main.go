// Package supervisor is the keydisc command: one tree of commands, which the
// shell, a server's socket and SSH all run.
package supervisor

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"keydisc/supervisor/internal/host"
)

// The exit statuses.
const (
	statusDone    = 0
	statusFailed  = 1
	statusMisused = 2
)

// windUp is how long an interrupted command has to finish, even if it is
// waiting for input that never comes.
const windUp = 10 * time.Second

// Main runs a command line in this process, and returns its exit status.
func Main(args []string, in io.Reader, out, errOut io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	h, cleanUp := host.Local(ctx, in, out, errOut)
	defer cleanUp()

	status := make(chan int, 1)
	go func() { status <- (&call{Host: h, origin: fromShell}).run(ctx, args) }()
	select {
	case done := <-status:
		return done
	case <-ctx.Done():
		stop() // a second signal ends the process at once
	}
	select {
	case done := <-status:
		return done
	case <-time.After(windUp):
		fmt.Fprintln(errOut, "keydisc: interrupted")
		return statusFailed
	}
}
