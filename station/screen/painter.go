package screen

import (
	"slices"
	"strconv"
	"unicode/utf8"
)

// What to send a terminal before the first picture and after the last.
const (
	// Enter selects the alternate screen, no wrapping and the numeric keypad.
	Enter = "\x1b[?1049h\x1b[?7l\x1b>"
	// Leave gives the terminal back as a shell expects it.
	Leave = "\x1b[0m\x1b[H\x1b[2J\x1b[?7h\x1b[?25h\x1b[?1049l"
)

const (
	// longestRetype is the gap up to which sending cells again is shorter than moving past them.
	longestRetype = 5
	// firstDoubtful is where terminals begin to disagree about a character's width.
	firstDoubtful cell = 0x300
)

// A painter knows the state of the terminal.
type painter struct {
	palette *palette
	shown   []line
	at      point
	pen     Style
	hidden  bool // the cursor
	stale   bool // the fields above say nothing
	out     []byte
}

// AppendChanges appends the bytes that make the terminal show the picture.
// A character typed at the cursor, in the style of the cell it replaces, costs only itself.
func (s *Screen) AppendChanges(out []byte) []byte {
	s.out = out
	if s.stale {
		s.out = append(s.out, "\x1b[0m\x1b[H\x1b[2J\x1b[?25l"...)
		s.at, s.pen, s.hidden, s.stale = point{}, Plain, true, false
	}
	for y, drawnOn := range s.drawnOn {
		if drawnOn && !slices.Equal(s.lines[y], s.shown[y]) {
			s.paintLine(y)
		}
	}
	clear(s.drawnOn)
	s.placeCursor()
	out, s.out = s.out, nil
	return out
}

func (s *Screen) paintLine(y int) {
	wanted, shown := s.lines[y], s.shown[y]
	for x, c := range wanted {
		if c != shown.at(x) && c.glyph() != rightHalf {
			s.moveTo(point{x, y})
			s.paint(c)
		}
	}
	if len(shown) > len(wanted) {
		s.moveTo(point{len(wanted), y})
		s.usePen(Plain)
		s.out = append(s.out, "\x1b[K"...)
	}
	s.shown[y] = append(shown[:0], wanted...)
}

func (s *Screen) placeCursor() {
	if hidden := s.cursor == nowhere; hidden != s.hidden {
		s.hidden = hidden
		if hidden {
			s.out = append(s.out, "\x1b[?25l"...)
		} else {
			s.out = append(s.out, "\x1b[?25h"...)
		}
	}
	if s.hidden {
		return
	}
	// With wrapping off, a character in the last column leaves the cursor there.
	if s.at != (point{s.width, s.cursor.y}) || s.cursor.x != s.width-1 {
		s.moveTo(s.cursor)
	}
	if under := s.lines[s.cursor.y].at(s.cursor.x); under.style() != Plain {
		s.usePen(under.style()) // now, so that the next key need not
	}
}

func (s *Screen) paint(c cell) {
	s.usePen(c.style())
	glyph := c.glyph()
	if glyph >= firstCluster {
		s.out = append(s.out, s.clusters[glyph-firstCluster]...)
	} else {
		s.out = utf8.AppendRune(s.out, rune(glyph))
	}
	if s.at.x++; glyph >= firstDoubtful {
		s.at = nowhere
	}
}

func (s *Screen) moveTo(to point) {
	if s.canRetypeTo(to) {
		for s.at.x < to.x {
			s.paint(s.lines[to.y].at(s.at.x))
		}
		return
	}
	s.out = append(s.out, "\x1b["...)
	s.out = append(strconv.AppendInt(s.out, int64(to.y+1), 10), ';')
	s.out = append(strconv.AppendInt(s.out, int64(to.x+1), 10), 'H')
	s.at = to
}

func (s *Screen) canRetypeTo(to point) bool {
	if to.y != s.at.y || to.x < s.at.x || to.x > s.at.x+longestRetype {
		return false
	}
	for x := s.at.x; x < to.x; x++ {
		if c := s.lines[to.y].at(x); c.style() != s.pen || c.glyph() < ' ' || c.glyph() > '~' {
			return false
		}
	}
	return true
}

func (s *Screen) usePen(style Style) {
	if s.palette[style] != s.palette[s.pen] {
		s.out = append(append(append(s.out, "\x1b[0"...), s.palette[style]...), 'm')
	}
	s.pen = style
}
