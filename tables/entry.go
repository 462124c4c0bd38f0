package tables

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Entry returns an argument and a function, as a person gives them, as the table
// stores them. A single table's function must be empty.
func (h Head) Entry(argument, function string) (entry Entry, err error) {
	if entry.Argument, err = h.Argument.tidy(argument); err != nil {
		return Entry{}, fmt.Errorf("the argument %w", err)
	}
	if !h.Double() && function != "" {
		return Entry{}, fmt.Errorf("%q is one column too many: table %s has only arguments", function, h.Name)
	}
	if entry.Function, err = h.Function.tidy(function); err != nil {
		return Entry{}, fmt.Errorf("the function %w", err)
	}
	return entry, nil
}

func (c Column) tidy(text string) (string, error) {
	if c.Numeric {
		text = strings.Trim(text, " ")
	}
	return c.Store(norm.NFC.String(text))
}

// Bare returns a stored value without its fill. Store gives the value back, at any length that holds it.
func (c Column) Bare(stored string) string {
	if !c.Numeric {
		return strings.TrimRight(stored, " ")
	}
	if digits := strings.TrimLeft(stored, "0"); digits != "" {
		return digits
	}
	return "0"
}
