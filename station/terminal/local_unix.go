//go:build unix

package terminal

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func localTerm() string { return os.Getenv("TERM") }

// watchSize has measure called whenever the window may have changed, until ctx ends.
func watchSize(ctx context.Context, measure func()) {
	changes := make(chan os.Signal, 1)
	signal.Notify(changes, syscall.SIGWINCH)
	go func() {
		defer signal.Stop(changes)
		for {
			select {
			case <-changes:
				measure()
			case <-ctx.Done():
				return
			}
		}
	}()
}
