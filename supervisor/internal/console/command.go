package console

import (
	"context"
	"fmt"
	"strings"
	"sync"
)

// maxOutput is how many bytes of a command's output the console takes. A write
// past it fails, so that a dump which is not all there is not marked as done.
const maxOutput = 1 << 20

var errTooMuch = fmt.Errorf("the output is over the console's limit of %d bytes: give this command from a shell", maxOutput)

// A command is one that has been given, and the writer of its output.
type command struct {
	text   string
	ctx    context.Context
	cancel context.CancelCauseFunc

	mu     sync.Mutex
	output strings.Builder
	cut    error // why the output stops short
	ended  bool
	status int
}

func (c *command) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.cut == nil {
		c.cut = context.Cause(c.ctx)
	}
	if c.cut != nil {
		return 0, c.cut
	}
	taken, _ := c.output.Write(data[:min(len(data), maxOutput-c.output.Len())])
	if taken < len(data) {
		c.cut = errTooMuch
	}
	return taken, c.cut
}

func (c *command) end(status int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.ended, c.status = true, status
}

func (c *command) running() bool {
	if c == nil {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return !c.ended
}

// read returns the output so far, and how the command stands.
func (c *command) read() (output, outcome string, failed bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch output = c.output.String(); {
	case !c.ended:
		return output, "Running. Ctrl-C stops it.", false
	case c.cut != nil:
		return output, "Stopped: " + c.cut.Error(), true
	case c.status != 0:
		return output, fmt.Sprintf("Failed, with exit status %d.", c.status), true
	default:
		return output, "Done.", false
	}
}
