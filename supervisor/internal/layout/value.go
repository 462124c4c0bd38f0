package layout

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"keydisc/format"
	"keydisc/format/player"
)

// A Value is a field without its fill. An empty field has no Text.
type Value struct {
	Text   string
	Number bool // Text is digits, with a minus and a decimal point where due
}

// ValueOf returns a field's value. Leading zeros that were keyed stay, and those that only fill go.
func ValueOf(field *format.Field, entry player.Entry) Value {
	text := unfilled(field, entry)
	if !field.Type.Numeric() {
		return Value{Text: text}
	}
	digits, minus, ok := number(field, entry)
	if !ok {
		return Value{Text: text} // bypassed, and no number
	}
	if digits == "" {
		return Value{}
	}
	if field.Decimals > 0 {
		digits = strings.Repeat("0", max(0, field.Decimals+1-len(digits))) + digits
		point := len(digits) - field.Decimals
		digits = digits[:point] + "." + digits[point:]
	}
	if minus {
		digits = "-" + digits
	}
	return Value{digits, true}
}

// Fixed returns the column's characters in a fixed-width record.
func (c *Column) Fixed(entry player.Entry) string {
	if c.Shape.Type == c.Field.Type && c.Shape.Fill == c.Field.Fill && c.Shape.Justify == c.Field.Justify {
		return entry.Text
	}
	digits, minus, ok := number(c.Field, entry)
	if !ok || minus && c.Shape.Type == format.Unsigned {
		return entry.Text
	}
	return c.Shape.Store(digits, minus)
}

func unfilled(field *format.Field, entry player.Entry) string {
	text, fill := entry.Typed, " "
	if entry.Ending == player.Computed {
		// Nothing says which zeros of a program's text are fill, so they all stay.
		if text = entry.Text; field.Fill == format.Stars {
			fill = "*"
		}
	} else if field.Fill != format.Spaces || utf8.RuneCountInString(strings.Trim(text, fill)) < field.Min {
		return text
	}
	if strings.Trim(text, fill) == "" {
		return ""
	}
	if field.Justify == format.Left {
		return strings.TrimRight(text, fill)
	}
	return strings.TrimLeft(text, fill)
}

// number returns a numeric field's digits, and whether it holds nothing else but sign and fill.
func number(field *format.Field, entry player.Entry) (digits string, minus, ok bool) {
	text, punched := entry.Typed, entry.Minus
	// Zeros that fill on the right are part of the value, for the format's programs too.
	if entry.Ending == player.Computed || text != "" && field.Fill == format.Zeros && field.Justify == format.Left {
		text = entry.Text
	}
	if at := strings.IndexAny(text, format.Overpunches); at >= 0 && field.Type == format.Overpunched && strings.Trim(text[at+1:], " *") == "" {
		text, punched = text[:at]+strconv.Itoa(strings.IndexByte(format.Overpunches, text[at])), true
	}
	digits, minus = strings.CutPrefix(strings.Map(dropFill, text), "-")
	if strings.Trim(digits, "0123456789") != "" || minus && digits == "" {
		return "", false, false
	}
	if entry.Ending == player.Computed && field.Fill == format.Zeros {
		for len(digits) > 1 && digits[0] == '0' {
			digits = digits[1:]
		}
	}
	return digits, minus || punched, true
}

func dropFill(char rune) rune {
	if char == rune(format.Spaces) || char == rune(format.Stars) {
		return -1
	}
	return char
}
