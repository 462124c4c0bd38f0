package source

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"keydisc/tables"
)

// tapeHead matches the start of a tape's first block: the table's name, the lengths of an
// entry and of an argument, the number of entries, S or D, the two types, and a signature.
var tapeHead = regexp.MustCompile(`(?s)^([ -~]{6})(\d{3})(\d{2})(\d{5})([SD])(N |AN)(..)RCTAB`)

// tapePadding may follow the last entry of a block.
const tapePadding = " \x00"

// FromTape reads a table from the blocks of an RCTAB tape. Its five-digit count
// keeps such a table small enough for memory.
func FromTape(blocks iter.Seq2[[]byte, error]) (*tables.Table, error) {
	var (
		table         *tables.Table
		count, number int
	)
	for block, err := range blocks {
		if err != nil {
			return nil, err
		}
		if number++; number == 1 {
			table, count, err = readTapeHead(block)
		} else {
			err = addBlock(table, count, block)
		}
		if err != nil {
			return nil, fmt.Errorf("block %d: %w", number, err)
		}
	}
	if table == nil {
		return nil, errors.New("the tape has no blocks")
	}
	if len(table.Entries) < count {
		return nil, fmt.Errorf("the first block counts %d entries, but the tape has %d", count, len(table.Entries))
	}
	table.Sort()
	for i := 1; i < count; i++ {
		if argument := table.Entries[i].Argument; argument == table.Entries[i-1].Argument {
			return nil, fmt.Errorf("the argument %q is on the tape twice", table.Argument.Bare(argument))
		}
	}
	return table, nil
}

func readTapeHead(block []byte) (table *tables.Table, count int, err error) {
	parts := tapeHead.FindStringSubmatch(latin1(block))
	if parts == nil {
		return nil, 0, fmt.Errorf("this is not the ASCII head of an RCTAB table: it starts %.26q", block)
	}
	number := func(part int) int {
		value, _ := strconv.Atoi(parts[part]) // the pattern took only digits
		return value
	}
	table = &tables.Table{Head: tables.Head{
		Name:     strings.ToUpper(strings.TrimSpace(parts[1])),
		Argument: tables.Column{Numeric: parts[6] == "N ", Length: number(3)},
		Function: tables.Column{Numeric: parts[5] == "D" && parts[7] == "N ", Length: number(2) - number(3)},
	}}
	switch {
	case table.Check() != nil, table.Double() != (parts[5] == "D"):
		return nil, 0, fmt.Errorf("a table of type %s cannot have entries of %d characters with arguments of %d", parts[5], number(2), number(3))
	case table.Double() && parts[7] != "N " && parts[7] != "AN":
		return nil, 0, fmt.Errorf("the function type %q is neither N nor AN", parts[7])
	}
	return table, number(4), nil
}

func addBlock(table *tables.Table, count int, block []byte) error {
	split := table.Argument.Length
	size := split + table.Function.Length
	for ; len(block) >= size && len(table.Entries) < count; block = block[size:] {
		entry, err := table.Entry(latin1(block[:split]), latin1(block[split:size]))
		if err != nil {
			return fmt.Errorf("entry %d: %w", len(table.Entries)+1, err)
		}
		table.Entries = append(table.Entries, entry)
	}
	switch {
	case len(bytes.Trim(block, tapePadding)) == 0:
		return nil
	case len(table.Entries) == count:
		return fmt.Errorf("the first block counts %d entries, but the tape has more", count)
	default:
		return fmt.Errorf("it ends in the middle of entry %d", len(table.Entries)+1)
	}
}

func latin1(data []byte) string {
	text, _ := charmap.ISO8859_1.NewDecoder().Bytes(data) // every byte is a character
	return string(text)
}
