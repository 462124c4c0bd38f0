package keying

import (
	"strings"
	"unicode/utf8"

	"keydisc/format"
	"keydisc/format/player"
	"keydisc/station/internal/chrome"
	"keydisc/station/screen"
)

// Draw draws the station.
func (st *Station) Draw(s *screen.Screen) {
	// Typing over an offer takes more than a retouch: its sign may stand beyond the field.
	st.drawn, st.onlyTyped = st.view, st.overlay == nil && !st.locked() && st.field() != nil && !st.showsOffer()
	st.drawStatus(s)
	if st.overlay != nil {
		st.overlay.draw(st, s)
		return
	}
	st.drawData(s)
	st.drawMessage(s)
	st.drawLegend(s)
}

func (st *Station) showsOffer() bool {
	shown := st.Session.Shown(st.view.Field)
	return shown.Offered && shown.Text != ""
}

// Retouch draws the current field again, if plain characters typed into it are all that has happened.
func (st *Station) Retouch(s *screen.Screen) bool {
	if !st.onlyTyped || st.view != st.drawn || st.locked() {
		return false
	}
	shown := st.Session.Shown(st.view.Field)
	if utf8.RuneCountInString(shown.Text) != len(shown.Text) {
		return false
	}
	st.drawText(s, st.field(), shown, true)
	return true
}

func (st *Station) drawMessage(s *screen.Screen) {
	style, text := screen.Strong, st.view.Message.Text
	switch {
	case st.trouble != "":
		style, text = screen.Alarm, st.trouble
	case st.view.Locked:
		style = screen.Alarm
		if strings.TrimSpace(text) == "" {
			text = "error" // an ALARM with nothing to say
		}
	case st.notice != "":
		style, text = screen.Notice, st.notice
	}
	_, y := position(st.place())
	chrome.Message(s, style, text, y)
}

// place returns where the current field is, or the last before it that has a place.
func (st *Station) place() format.Place {
	for i := st.view.Field; i >= 0; i-- {
		if field := &st.view.Subformat.Fields[i]; field.Length > 0 {
			return field.At
		}
	}
	return format.Place{Page: 1, Line: 1, Position: 1}
}

func position(at format.Place) (x, y int) { return at.Position - 1, chrome.DataLine + at.Line - 1 }

// drawData draws the data lines: the page that the current field is on.
func (st *Station) drawData(s *screen.Screen) {
	if st.view.Ended {
		st.drawEnd(s)
		return
	}
	st.papers.draw(s)
	subformat, page := st.view.Subformat, st.place().Page
	for _, tag := range subformat.Tags {
		if tag.At.Page == page && !st.NoTags {
			x, y := position(tag.At)
			s.Put(x, y, screen.Plain, tag.Text)
		}
	}
	// All extents come first, so that wide text can see what room it has.
	for i := range subformat.Fields {
		if field := &subformat.Fields[i]; field.Length > 0 && field.At.Page == page {
			st.drawExtent(s, field, i == st.view.Field)
		}
	}
	for i := range subformat.Fields {
		if field := &subformat.Fields[i]; field.Length > 0 && field.At.Page == page {
			st.drawText(s, field, st.Session.Shown(i), i == st.view.Field)
		}
	}
}

func (st *Station) currentStyle() screen.Style {
	if st.locked() {
		return screen.Alarm
	}
	return screen.Current
}

// drawExtent underlines a field that is keyed, and dots one that fills itself.
func (st *Station) drawExtent(s *screen.Screen, field *format.Field, current bool) {
	x, y := position(field.At)
	switch passed := st.view.Mode == player.ModeRekey && !field.Rekey && !st.view.New; {
	case current:
		s.Fill(x, y, field.Length, st.currentStyle(), '_')
	case field.Keyed() && !passed:
		s.Fill(x, y, field.Length, screen.Faint, '_')
	case field.Keyed() || field.Display:
		s.Fill(x, y, field.Length, screen.Faint, '.')
	}
}

func (st *Station) drawText(s *screen.Screen, field *format.Field, shown player.Shown, current bool) {
	x, y := position(field.At)
	style, text := screen.Strong, shown.Text
	switch {
	case current:
		style = st.currentStyle()
	case shown.Invalid:
		style = screen.Invalid
		s.Fill(x, y, field.Length, style, '?')
	case shown.Offered:
		style = screen.Plain
	}
	room := field.Length + max(0, s.Room(x+field.Length, y)-1)
	if field.Type == format.Overpunched && !field.Display && !shown.Invalid && (shown.Offered || !current) {
		text = withMinus(text, room)
	}
	if screen.Width(text) > room { // wide characters: a field's length counts each as one
		text = "…" + screen.Tail(text, room-1)
	}
	switch end := s.Put(x, y, style, text); {
	case current && shown.Offered:
		s.ShowCursor(x, y) // typing starts afresh
	case current:
		s.ShowCursor(end, y)
	}
}

// withMinus shows an overpunched number as it was keyed, 400- for 40}, if there is room.
func withMinus(text string, room int) string {
	if last := len(text) - 1; last >= 0 && len(text) < room {
		if digit := strings.IndexByte(format.Overpunches, text[last]); digit >= 0 {
			return text[:last] + string(rune('0'+digit)) + "-"
		}
	}
	return text
}
