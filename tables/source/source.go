// Package source reads the entries of a disc table from a CSV file, a workbook or
// a tape, and puts them in the order in which the store can append them.
package source

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"keydisc/tables"
)

// Entry returns an argument and a function as a table with this head stores them.
// A single table's function must be empty.
func Entry(head tables.Head, argument, function string) (entry tables.Entry, err error) {
	if entry.Argument, err = store(head.Argument, argument); err != nil {
		return tables.Entry{}, fmt.Errorf("the argument %w", err)
	}
	if !head.Double() && function != "" {
		return tables.Entry{}, fmt.Errorf("%q is one column too many: table %s has only arguments", function, head.Name)
	}
	if entry.Function, err = store(head.Function, function); err != nil {
		return tables.Entry{}, fmt.Errorf("the function %w", err)
	}
	return entry, nil
}

func store(column tables.Column, text string) (string, error) {
	if column.Numeric {
		text = strings.Trim(text, " ")
	}
	return column.Store(norm.NFC.String(text))
}
