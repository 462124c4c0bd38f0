package station

import (
	"slices"
	"sync"

	"keydisc/station/terminal"
)

// Seats are the terminals at which people see a screen of keydisc. The zero value has none.
type Seats struct {
	mu    sync.Mutex
	taken []*seat
}

type seat struct {
	operator string
	terminal *terminal.Terminal
}

// Take notes that an operator is at a terminal until leave is called.
func (s *Seats) Take(operator string, t *terminal.Terminal) (leave func()) {
	mine := &seat{operator, t}
	s.mu.Lock()
	defer s.mu.Unlock()
	// A console in a menu, or a station in a console, is at the same terminal.
	if !slices.ContainsFunc(s.taken, func(other *seat) bool { return other.terminal == t }) {
		s.taken = append(s.taken, mine)
	}
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.taken = slices.DeleteFunc(s.taken, func(other *seat) bool { return other == mine })
	}
}

// Taken reports whether anyone is at a terminal.
func (s *Seats) Taken() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.taken) > 0
}

// Operators returns who is at each terminal, in the order that they came.
func (s *Seats) Operators() (names []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, seat := range s.taken {
		names = append(names, seat.operator)
	}
	return names
}

// Post shows a message at the terminals of the operators that it is meant for, and returns how many they are.
func (s *Seats) Post(text string, meantFor func(operator string) bool) (reached int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, seat := range s.taken {
		if meantFor(seat.operator) {
			seat.terminal.Post(text)
			reached++
		}
	}
	return reached
}
