package terminal

import "cmp"

// A guest is a model that has taken the screen over from the one before it.
type guest struct {
	model Model
	done  chan error
}

// A phase is how far a terminal's one program has come.
type phase uint8

const (
	unused phase = iota
	running
	over
)

// join returns nil for the first model, and else where a guest's outcome will come.
func (t *Terminal) join(model Model) (done chan error) {
	t.tell(func() {
		if t.phase == unused {
			t.phase = running
			return
		}
		if done = make(chan error, 1); t.phase == over {
			done <- cmp.Or(t.ended, ErrHungUp)
		} else {
			t.arrivals = append(t.arrivals, guest{model, done})
		}
	})
	return done
}

// admitGuests hands the screen to the models that have joined.
func (p *program) admitGuests() {
	t := p.terminal
	t.mu.Lock()
	defer t.mu.Unlock()
	p.guests, t.arrivals = append(p.guests, t.arrivals...), nil
}

// current returns the model that has the screen.
func (p *program) current() Model {
	if len(p.guests) > 0 {
		return p.guests[len(p.guests)-1].model
	}
	return p.model
}

// stop takes the screen from the current model, and gives it back to the one before.
func (p *program) stop() {
	if p.done = len(p.guests) == 0; p.done {
		return
	}
	last := len(p.guests) - 1
	p.guests[last].done <- nil
	if p.guests = p.guests[:last]; !p.current().Refresh() {
		p.stop()
	}
}

// dismissGuests ends the guests' Runs along with the first.
func (p *program) dismissGuests() {
	p.terminal.tell(func() { p.terminal.phase = over })
	p.admitGuests()
	for _, g := range p.guests {
		g.done <- cmp.Or(p.err, ErrHungUp)
	}
}
