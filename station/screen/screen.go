// Package screen keeps a picture of a terminal's cells, and works out the
// fewest bytes that bring the terminal up to date with it.
//
// After each event a program draws its whole picture, with Clear and then Put and
// Fill, or draws over the last one. Then comes AppendChanges.
// Text never reaches the terminal as control codes.
package screen

import (
	"slices"
	"unicode/utf8"
)

// A cell holds a style in its top byte, and below it a rune, or a number from
// firstCluster up that stands for a letter with marks. Four bytes a cell, and
// lines only as long as what is on them, keep a thousand screens small.
type cell uint32

const (
	styleShift        = 24
	glyphMask    cell = 1<<styleShift - 1
	blank        cell = ' '
	rightHalf    cell = 0 // of a wide glyph
	firstCluster cell = utf8.MaxRune + 1

	// maxClusters is how many letters with marks are remembered before starting afresh.
	maxClusters = 1024
)

func (c cell) glyph() cell  { return c & glyphMask }
func (c cell) style() Style { return Style(c >> styleShift) }

func (c cell) in(style Style) cell { return c | cell(style)<<styleShift }

type line []cell

func (l line) at(x int) cell {
	if x < len(l) {
		return l[x]
	}
	return blank
}

// A point is a cell's column and line, both from 0.
type point struct{ x, y int }

var nowhere = point{-1, -1}

// A Screen is the picture being drawn, and what the terminal shows of it.
type Screen struct {
	width    int
	lines    []line
	blanks   line   // a whole line of them
	drawnOn  []bool // by line, since the last changes were sent
	cursor   point
	clusters []string
	painter
}

// New returns a screen with no cells: Resize gives it some.
func New(colour bool) *Screen {
	s := &Screen{cursor: nowhere}
	s.palette = &monochrome
	if colour {
		s.palette = &coloured
	}
	return s
}

// Resize empties the screen and forgets what the terminal shows.
func (s *Screen) Resize(width, height int) {
	s.width, s.lines, s.shown = width, make([]line, height), make([]line, height)
	s.drawnOn = make([]bool, height)
	s.blanks, s.clusters, s.stale = slices.Repeat(line{blank}, width), nil, true
}

// Size returns the number of columns and lines.
func (s *Screen) Size() (width, height int) { return s.width, len(s.lines) }

// Clear starts a new picture: blank, with the cursor hidden.
func (s *Screen) Clear() {
	if len(s.clusters) > maxClusters {
		s.Resize(s.Size())
	}
	for y := range s.lines {
		s.lines[y], s.drawnOn[y] = s.lines[y][:0], true
	}
	s.cursor = nowhere
}

// Put draws text from column x of line y, both from 0, and returns the column
// after it. What lies outside the screen is cut off.
func (s *Screen) Put(x, y int, style Style, text string) int {
	if isPlain(text) { // as nearly all text is
		cells := s.span(x, y, len(text))
		for i := range cells {
			cells[i] = cell(text[i]).in(style)
		}
		return x + len(text)
	}
	for text != "" {
		glyph, width, rest := firstGlyph(text)
		if cells := s.span(x, y, width); len(cells) == width {
			cells[width-1] = rightHalf.in(style)
			cells[0] = s.cellFor(glyph).in(style)
		} else if len(cells) > 0 {
			cells[0] = blank.in(style)
		}
		x, text = x+width, rest
	}
	return x
}

// Fill draws a printable ASCII character count times from column x of line y.
func (s *Screen) Fill(x, y, count int, style Style, char byte) {
	cells := s.span(x, y, count)
	for i := range cells {
		cells[i] = cell(char).in(style)
	}
}

// Room returns how many columns are blank from column x of line y onward.
func (s *Screen) Room(x, y int) int {
	end := x
	for y < len(s.lines) && end < s.width && s.lines[y].at(end) == blank {
		end++
	}
	return end - x
}

// ShowCursor shows the cursor in column x of line y.
func (s *Screen) ShowCursor(x, y int) {
	s.cursor = point{min(x, s.width-1), min(y, len(s.lines)-1)}
}

// CursorLine returns the line that the cursor is in, or -1 if it is hidden.
func (s *Screen) CursorLine() int { return s.cursor.y }

// span returns the cells to be overwritten, blanking wide glyphs that its ends cut in two.
func (s *Screen) span(x, y, count int) []cell {
	end := min(x+count, s.width)
	if y < 0 || y >= len(s.lines) || x < 0 || x >= end {
		return nil
	}
	if short := end - len(s.lines[y]); short > 0 {
		s.lines[y] = append(s.lines[y], s.blanks[:short]...)
	}
	cells := s.lines[y]
	s.drawnOn[y] = true
	if cells[x].glyph() == rightHalf {
		cells[x-1] = blank.in(cells[x].style())
	}
	if cells.at(end).glyph() == rightHalf {
		cells[end] = blank.in(cells[end].style())
	}
	return cells[x:end]
}

func (s *Screen) cellFor(glyph string) cell {
	if char, size := utf8.DecodeRuneInString(glyph); size == len(glyph) {
		return cell(char)
	}
	index := slices.Index(s.clusters, glyph)
	if index < 0 {
		index, s.clusters = len(s.clusters), append(s.clusters, glyph)
	}
	return firstCluster + cell(index)
}
