package supervisor

import (
	"fmt"
	"io"
	"time"
)

// A progress shows how far long work has come, on a terminal and nowhere else.
type progress struct {
	to    io.Writer // nil if there is no terminal
	label string
	total int // 0 if unknown
	done  int
	due   time.Time
	shown bool
}

const (
	progressEvery   = 250 * time.Millisecond
	progressRecords = 1024 // between looks at the clock
)

func (c *call) newProgress(label string, total int) *progress {
	p := &progress{label: label, total: total, due: time.Now().Add(progressEvery)}
	if c.ErrIsTerminal {
		p.to = c.Err
	}
	return p
}

// step counts a record.
func (p *progress) step() {
	if p.done++; p.to == nil || p.done%progressRecords != 0 || time.Now().Before(p.due) {
		return
	}
	p.due, p.shown = time.Now().Add(progressEvery), true
	if p.total > 0 {
		fmt.Fprintf(p.to, "\r%s: %d of %d records\x1b[K", p.label, p.done, p.total)
	} else {
		fmt.Fprintf(p.to, "\r%s: %d records\x1b[K", p.label, p.done)
	}
}

// wipe clears the line for other output.
func (p *progress) wipe() {
	if p.shown {
		fmt.Fprint(p.to, "\r\x1b[K")
		p.shown = false
	}
}
