package keying

import (
	"fmt"

	"keydisc/format"
	"keydisc/station/internal/chrome"
	"keydisc/station/internal/layout"
	"keydisc/station/keyboard"
	"keydisc/station/screen"
)

// help lists the keys. No key of the data closes it, or the rest of a field
// keyed blind would land without its start.
type help struct{}

func (help) press(st *Station, key keyboard.Key) {
	if pressed, _ := layout.Translate(key, format.Alphanumeric); layout.IsHelp(key) || cancels(key, pressed) {
		st.overlay = nil
	} else {
		st.Ring()
	}
}

func (help) draw(_ *Station, s *screen.Screen) {
	const columns = " %-14s %-18s %-5s %-7s %s"
	chrome.Message(s, screen.Notice, "The keys. The keypad's signs act like this in numeric fields only.", 0)
	s.Put(0, chrome.DataLine, screen.Strong, fmt.Sprintf(columns, "", "Key", "Ctrl", "Keypad", ""))
	for i, b := range layout.Bindings {
		row := fmt.Sprintf(columns, b.Control, b.KeyNames(), "^"+string(b.Ctrl), string(max(b.Keypad, ' ')), b.Does)
		s.Put(0, chrome.DataLine+1+i, screen.Plain, row)
	}
	legend := chrome.Legend{Screen: s}
	legend.Add("F1, ^Q or Esc", "close this list")
	legend.Add("^L", "redraw the screen")
	legend.Add("^", "means Ctrl")
}
