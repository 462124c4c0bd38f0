package supervisor

import (
	"context"
	"time"

	"keydisc/format/player"
	"keydisc/supervisor/internal/host"
)

// restEvery is how long work runs, and then rests, while anyone is at a station. Go would
// let it keep a processor for 10 ms, and keys that arrive meanwhile are not even noticed.
const restEvery = time.Millisecond

// pace is for long work. In a server it gives way to the stations, and it fails once the command is interrupted.
func (c *call) pace(ctx context.Context) host.Pace {
	interrupted := host.Until(ctx)
	return func() error {
		if c.server != nil && time.Since(c.rested) > restEvery {
			if c.server.Seats.Taken() {
				time.Sleep(restEvery)
			}
			c.rested = time.Now()
		}
		return interrupted()
	}
}

type pacedKeyboard struct {
	pace host.Pace
	player.Keyboard
}

func (k pacedKeyboard) Press(key player.Key) (player.Reply, error) {
	if err := k.pace(); err != nil {
		return player.Reply{}, err
	}
	return k.Keyboard.Press(key)
}
