package terminal

import (
	"cmp"
	"context"
	"os"
	"time"
)

func localTerm() string { return cmp.Or(os.Getenv("TERM"), "xterm") }

// watchSize polls until ctx ends, since Windows has no signal for a resize.
func watchSize(ctx context.Context, measure func()) {
	go func() {
		for ctx.Err() == nil {
			time.Sleep(time.Second / 2)
			measure()
		}
	}()
}
