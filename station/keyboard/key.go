// Package keyboard turns the bytes that a terminal sends into keys.
//
// It stands in for bubbletea's decoder, which loses keys that are split across
// reads, takes CR LF as two keys and does not know the application keypad.
package keyboard

import "fmt"

// A Key is one press. Keys can be compared with ==.
type Key struct {
	Code Code
	Rune rune // the character for Character, the capital letter for Control
}

// A Code says which key was pressed.
type Code uint8

// The keys that the decoder knows.
const (
	Character Code = iota
	Control
	Garbled // bytes that are not UTF-8
	Enter
	Tab
	ShiftTab
	Backspace
	Esc
	Up
	Down
	Left
	Right
	Home
	End
	PageUp
	PageDown
	Insert
	Delete
	F1
	F2
	F3
	F4
	F5
	F6
	F7
	F8
	F9
	F10
	F11
	F12
)

var names = [...]string{
	Garbled: "garbled", Enter: "Enter", Tab: "Tab", ShiftTab: "Shift-Tab", Backspace: "Backspace", Esc: "Esc",
	Up: "Up", Down: "Down", Left: "Left", Right: "Right", Home: "Home", End: "End",
	PageUp: "PgUp", PageDown: "PgDn", Insert: "Insert", Delete: "Delete",
}

// Char returns the key that types char.
func Char(char rune) Key { return Key{Character, char} }

// Ctrl returns the key for Ctrl held with a capital letter.
func Ctrl(letter rune) Key { return Key{Control, letter} }

// String returns the name on the key's cap.
func (k Key) String() string {
	switch {
	case k.Code == Character:
		return string(k.Rune)
	case k.Code == Control:
		return "Ctrl-" + string(k.Rune)
	case k.Code >= F1:
		return fmt.Sprintf("F%d", k.Code-F1+1)
	default:
		return names[k.Code]
	}
}
