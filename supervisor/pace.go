package supervisor

import (
	"context"
	"io"
	"time"

	"keydisc/format/player"
)

// restEvery is how long work runs, and then rests, while anyone is at a station. Go would
// let it keep a processor for 10 ms, and keys that arrive meanwhile are not even noticed.
const restEvery = time.Millisecond

// A pace is called between small pieces of long work. In a server it gives way to the
// stations, and once the command is interrupted it fails, which is to end the work.
type pace func() error

func (c *call) pace(ctx context.Context) pace {
	return func() error {
		if c.server != nil && time.Since(c.rested) > restEvery {
			if c.server.Seats.Taken() {
				time.Sleep(restEvery)
			}
			c.rested = time.Now()
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return nil
	}
}

type pacedReader struct {
	pace pace
	from io.Reader
}

func (r pacedReader) Read(to []byte) (int, error) {
	if err := r.pace(); err != nil {
		return 0, err
	}
	return r.from.Read(to)
}

type pacedWriter struct {
	pace pace
	to   io.Writer
}

func (w pacedWriter) Write(data []byte) (int, error) {
	if err := w.pace(); err != nil {
		return 0, err
	}
	return w.to.Write(data)
}

type pacedKeyboard struct {
	pace pace
	player.Keyboard
}

func (k pacedKeyboard) Press(key player.Key) (player.Reply, error) {
	if err := k.pace(); err != nil {
		return player.Reply{}, err
	}
	return k.Keyboard.Press(key)
}
