package keyboard

import "strings"

// lettered holds the keys sent as ESC [ or ESC O and a letter.
var lettered = map[byte]Code{
	'A': Up, 'B': Down, 'C': Right, 'D': Left, 'H': Home, 'F': End, 'Z': ShiftTab,
	'P': F1, 'Q': F2, 'R': F3, 'S': F4,
}

// numbered holds the keys sent as ESC [, a number and a tilde. The brackets
// round a paste, 200 and 201, are not among them: pasted text is plain typing.
var numbered = map[string]Code{
	"1": Home, "2": Insert, "3": Delete, "4": End, "5": PageUp, "6": PageDown, "7": Home, "8": End,
	"11": F1, "12": F2, "13": F3, "14": F4, "15": F5, "17": F6,
	"18": F7, "19": F8, "20": F9, "21": F10, "23": F11, "24": F12,
}

// puttyKeypad holds where PuTTY's application keypad differs from xterm's.
var puttyKeypad = map[byte]rune{'Q': '/', 'R': '*', 'S': '-', 'l': '+'}

// sequence returns the key of the escape sequence that final ends. Shift, Ctrl
// and Alt held with such a key make no difference.
func (d *Decoder) sequence(final byte) (key Key, known bool) {
	switch {
	case d.state == inLinuxKey:
		return Key{Code: F1 + Code(final-'A')}, 'A' <= final && final <= 'E'
	case d.state == inSS3:
		return d.applicationKey(final)
	case final == '~':
		number, _, _ := strings.Cut(string(d.held), ";")
		code, known := numbered[number]
		// PuTTY calls itself xterm, but gives itself away by how it spells these.
		d.putty = d.putty || F1 <= code && code <= F4
		return Key{Code: code}, known
	case final == 'R': // a report of the cursor's position
		return Key{}, false
	default:
		code, known := lettered[final]
		return Key{Code: code}, known
	}
}

func (d *Decoder) applicationKey(final byte) (key Key, known bool) {
	switch {
	case d.putty && puttyKeypad[final] != 0:
		return Char(puttyKeypad[final]), true
	case d.putty && final == 'P': // Num Lock
		return Key{}, false
	case final == 'M':
		return Key{Code: Enter}, true
	case 'j' <= final && final <= 'y': // * + , - . / and the digits, in ASCII's order
		return Char(rune(final - 'j' + '*')), true
	default:
		code, known := lettered[final]
		return Key{Code: code}, known
	}
}
