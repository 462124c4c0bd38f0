// Package layout says which key of a terminal stands for which key of a station.
package layout

import (
	"slices"
	"strings"

	"keydisc/format"
	"keydisc/format/player"
	"keydisc/station/keyboard"
)

// A Binding gives the terminal keys of one control key.
type Binding struct {
	Control player.Control
	Keys    []keyboard.Code // the first is the one that legends name
	Ctrl    rune            // for keyboards that lack those
	Keypad  rune            // in a numeric field
	Does    string
}

type codes = []keyboard.Code

// Bindings lists every control key, in the order of the help screen.
//
// F3 and F4 do what the keypad's * and - do, because PuTTY sends the same bytes
// for them. Ctrl-S and Ctrl-Z are left alone, being habits from other programs.
var Bindings = []Binding{
	{player.KeyEnter, codes{keyboard.Enter, keyboard.Tab}, 'M', 0, "end the field"},
	{player.KeyMinusEnter, codes{keyboard.F4}, 'N', '-', "end an SS field as negative"},
	{player.KeyDup, codes{keyboard.F2}, 'D', '+', "copy or count on from last time"},
	{player.KeyErase, codes{keyboard.Backspace, keyboard.Delete}, 'H', 0, "rub out one; or only unlock"},
	{player.KeyReset, codes{keyboard.F7}, 'U', '/', "unlock, and empty the field"},
	{player.KeyFieldBack, codes{keyboard.F3, keyboard.ShiftTab}, 'B', '*', "go back one field"},
	{player.KeySkip, nil, 'K', 0, "leave the field empty"},
	{player.KeyBypass, codes{keyboard.F8}, 'Y', 0, "give up: mark the field INVALID"},
	{player.KeyRelease, codes{keyboard.F6}, 'R', 0, "end the record here"},
	{player.KeyClear, codes{keyboard.F9}, 'X', 0, "start the record again"},
	{player.KeySubformat, codes{keyboard.F5}, 'T', 0, "choose the type of record"},
	{player.KeyRecordBack, codes{keyboard.PageUp}, 'P', 0, "go back one record"},
	{player.KeyRecordForward, codes{keyboard.PageDown}, 'O', 0, "go on one record"},
	{player.KeyRecord, nil, 'G', 0, "go to a record by number"},
	{player.KeyFind, nil, 'F', 0, "search for a value"},
	{player.KeyNextInvalid, nil, 'E', 0, "go to the next INVALID field"},
	{player.KeyInsert, nil, 'A', 0, "add a record before this one"},
	{player.KeyDelete, nil, 'W', 0, "remove this record; asks first"},
	{player.KeyRekey, nil, 'V', 0, "turn to verifying the batch"},
	{player.KeyEscape, codes{keyboard.F10}, 'C', 0, "leave; your place is kept"},
}

// Yes answers a question. It is no key that data is keyed with, since the
// operator may not have looked up.
var Yes = keyboard.Ctrl('Y')

// IsHelp reports whether key asks for the list of keys.
func IsHelp(key keyboard.Key) bool { return key.Code == keyboard.F1 || key == keyboard.Ctrl('Q') }

// Translate returns the station's key for a terminal's key pressed in a field of the given type.
func Translate(key keyboard.Key, in format.Type) (pressed player.Key, bound bool) {
	if key.Code == keyboard.Character && (!in.Numeric() || key.Rune >= '0' || key.Rune == '-' && in != format.Overpunched) {
		return player.Key{Char: key.Rune}, true
	}
	for i := range Bindings {
		if b := &Bindings[i]; b.has(key) {
			return player.Key{Control: b.Control}, true
		}
	}
	return player.Key{Char: key.Rune}, key.Code == keyboard.Character
}

func (b *Binding) has(key keyboard.Key) bool {
	return key == keyboard.Ctrl(b.Ctrl) || b.Keypad != 0 && key == keyboard.Char(b.Keypad) || slices.Contains(b.Keys, key.Code)
}

// KeyNames lists the binding's own keys.
func (b *Binding) KeyNames() string {
	var names []string
	for _, code := range b.Keys {
		names = append(names, keyboard.Key{Code: code}.String())
	}
	return strings.Join(names, ", ")
}

var names = func() map[player.Control]string {
	names := map[player.Control]string{}
	for _, b := range Bindings {
		if names[b.Control] = "^" + string(b.Ctrl); len(b.Keys) > 0 {
			names[b.Control] = keyboard.Key{Code: b.Keys[0]}.String()
		}
	}
	return names
}()

// Name returns a short name for the terminal key that stands for control.
func Name(control player.Control) string { return names[control] }
