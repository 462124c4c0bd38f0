package supervisor

import (
	"fmt"
	"io"
	"time"
)

// A progress follows long work. It shows how far that has come, on a terminal
// and nowhere else, and in a server it makes the work give way to the stations.
type progress struct {
	server *server // nil outside one
	rested time.Time

	to    io.Writer // nil if there is no terminal
	label string
	total int // 0 if unknown
	done  int
	due   time.Time
	shown bool
}

const (
	progressEvery   = 250 * time.Millisecond
	progressRecords = 16 // between looks at the clock
	// restEvery is how long work runs, and then rests, while anyone is at a station. Go would
	// let it keep a processor for 10 ms, and keys that arrive meanwhile are not even noticed.
	restEvery = time.Millisecond
)

func (c *call) newProgress(label string, total int) *progress {
	p := &progress{server: c.server, label: label, total: total, due: time.Now().Add(progressEvery)}
	if c.ErrIsTerminal {
		p.to = c.Err
	}
	return p
}

// step counts a record.
func (p *progress) step() {
	if p.done++; p.done%progressRecords != 0 {
		return
	}
	if p.server != nil && time.Since(p.rested) > restEvery {
		if p.server.Seats.Taken() {
			time.Sleep(restEvery)
		}
		p.rested = time.Now()
	}
	if p.to == nil || time.Now().Before(p.due) {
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
