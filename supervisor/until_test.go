package supervisor

import (
	"context"
	"io"
	"strings"

	"keydisc/supervisor/internal/host"
)

// RunUntil is Main for a command that a context ends, rather than a signal.
// As in a server, its streams and files go on working.
func RunUntil(ctx context.Context, errOut io.Writer, args ...string) int {
	h, cleanUp := host.Local(context.WithoutCancel(ctx), strings.NewReader(""), io.Discard, errOut)
	defer cleanUp()
	return (&call{Host: h, origin: fromShell}).run(ctx, args)
}
