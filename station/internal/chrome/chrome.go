// Package chrome draws the three lines that frame every screen of a station:
// status, message and legend.
package chrome

import (
	"keydisc/format"
	"keydisc/station/screen"
)

// The lines of the screen, from 0, and its width.
const (
	StatusLine  = 0
	MessageLine = 1
	DataLine    = 2 // the first
	LegendLine  = DataLine + format.Lines
	Width       = format.Positions
)

// maxOverflow is how many data lines a long message may cover.
const maxOverflow = 4

// Status draws the status line.
func Status(s *screen.Screen, left, right string) {
	s.Fill(0, StatusLine, Width, screen.Bar, ' ')
	s.Put(1, StatusLine, screen.Bar, left)
	s.Put(Width-1-screen.Width(right), StatusLine, screen.Bar, right)
}

// Message draws the message line. What does not fit goes over the data lines,
// keeping clear of the one that is being keyed.
func Message(s *screen.Screen, style screen.Style, text string, keyedLine int) {
	if text == "" {
		return
	}
	if style == screen.Alarm {
		text = "*** " + text // for terminals that show no style at all
	}
	if screen.Width(text) <= Width {
		banner(s, MessageLine, style, text)
		return
	}
	lines := screen.Wrap(text, Width)
	banner(s, MessageLine, style, lines[0])
	rest, top := lines[1:min(len(lines), 1+maxOverflow)], DataLine
	if keyedLine < top+len(rest) {
		top = LegendLine - len(rest)
	}
	for i, line := range rest {
		banner(s, top+i, style, line)
	}
}

func banner(s *screen.Screen, y int, style screen.Style, text string) {
	s.Fill(0, y, Width, style, ' ')
	s.Put(0, y, style, text)
}

// Prompt draws a question on the message line, with the cursor after its answer.
func Prompt(s *screen.Screen, question, answer string) {
	banner(s, MessageLine, screen.Notice, question)
	x := screen.Width(question) + 1
	s.ShowCursor(s.Put(x, MessageLine, screen.Notice, screen.Tail(answer, Width-1-x)), MessageLine)
}

// A Legend fills the last line with as many keys as fit, so the most wanted come first.
type Legend struct {
	Screen *screen.Screen
	x      int
}

// Locked starts the legend with a warning.
func (l *Legend) Locked() { l.x = l.Screen.Put(l.x, LegendLine, screen.Alarm, " LOCKED ") + 1 }

// Add names a key and what it does, both in ASCII.
func (l *Legend) Add(key, does string) {
	if l.x+len(key)+1+len(does) <= Width {
		l.x = l.Screen.Put(l.x, LegendLine, screen.Strong, key) + 1
		l.x = l.Screen.Put(l.x, LegendLine, screen.Plain, does) + 2
	}
}
