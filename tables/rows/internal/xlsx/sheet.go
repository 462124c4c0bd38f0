package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// maxColumns is as many as Excel has.
const maxColumns = 16384

// A Sheet is a worksheet, read from the top down.
type Sheet struct {
	Name   string
	Hidden bool
	// Merged is the lowest range of cells that are merged across rows, such as A4:A6, and MergedTo
	// its last row. Only the first of them has the value. They are known once Next has returned io.EOF.
	Merged   string
	MergedTo int

	book *Workbook
	path string
	part *part
	line int
}

// A Cell is a value as the user entered it.
type Cell struct {
	Text    string
	Fault   string // why the value cannot be trusted, or empty
	Number  bool   // Text is a plain decimal number
	Literal bool   // the cell is formatted as text
}

// Next returns the next row and its number, or io.EOF.
func (s *Sheet) Next() (line int, cells []Cell, err error) {
	cells, err = s.row()
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the worksheet cannot be read: %w", err)
	}
	return max(s.line, 1), cells, err
}

func (s *Sheet) row() (cells []Cell, err error) {
	if s.part == nil {
		if s.part, err = s.book.open(s.path); err != nil {
			return nil, err
		}
	}
	start, err := s.part.seek("row", "mergeCell")
	for err == nil && start.Name.Local == "mergeCell" {
		s.noteMerge(attribute(start, "ref"))
		start, err = s.part.seek("row", "mergeCell")
	}
	if err != nil {
		return nil, err
	}
	number, _ := strconv.Atoi(attribute(start, "r")) // a row without a number follows the last
	s.line = max(number, s.line+1)
	for size := 0; size <= MaxRow; {
		token, err := s.part.Token()
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.EndElement:
			return cells, nil
		case xml.StartElement:
			column := columnIndex(attribute(token, "r"), len(cells))
			if column < len(cells) || column >= maxColumns {
				return nil, fmt.Errorf("cell %q is out of place", attribute(token, "r"))
			}
			cell, err := s.cell(token)
			if err != nil {
				return nil, err
			}
			cells = append(append(cells, make([]Cell, column-len(cells))...), cell)
			size += len(cell.Text)
		}
	}
	return nil, fmt.Errorf("the row is longer than %d bytes", MaxRow)
}

func (s *Sheet) noteMerge(cells string) {
	rowOf := func(cell string) int {
		row, _ := strconv.Atoi(strings.TrimLeftFunc(cell, unicode.IsLetter)) // none is 0
		return row
	}
	if first, last, _ := strings.Cut(cells, ":"); rowOf(last) > max(rowOf(first), s.MergedTo) {
		s.Merged, s.MergedTo = cells, rowOf(last)
	}
}

func (s *Sheet) cell(start xml.StartElement) (Cell, error) {
	text, formula, valued, err := s.part.content()
	kind := attribute(start, "t")
	if err != nil || text == "" {
		if formula && (!valued || kind != "str") {
			return Cell{Fault: "the formula has no result: open the workbook in a spreadsheet and save it again"}, nil
		}
		return Cell{}, err
	}
	var look style
	if index, _ := strconv.Atoi(attribute(start, "s")); index >= 0 && index < len(s.book.styles) { // none is 0
		look = s.book.styles[index]
	}
	switch kind {
	case "s":
		index, err := strconv.Atoi(strings.TrimSpace(text))
		shared, found := s.book.strings.at(index)
		if err != nil || !found {
			return Cell{}, fmt.Errorf("there is no shared string %q", text)
		}
		return Cell{Text: unescape(shared), Literal: look.literal}, nil
	case "inlineStr", "str":
		return Cell{Text: unescape(text), Literal: look.literal}, nil
	case "b":
		return Cell{Text: strings.ToUpper(strconv.FormatBool(text == "1" || text == "true"))}, nil
	case "e":
		return Cell{Text: text, Fault: fmt.Sprintf("the cell shows the error %q", text)}, nil
	case "d":
		return Cell{Text: strings.TrimSuffix(strings.Replace(strings.TrimSuffix(text, "Z"), "T", " ", 1), " 00:00:00")}, nil
	}
	return look.number(strings.TrimSpace(text), s.book.from1904), nil
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

// columnIndex returns 0 for A7 and 27 for AB7, and next for a cell that gives no reference.
func columnIndex(reference string, next int) int {
	column := 0
	for _, letter := range reference {
		if letter < 'A' || letter > 'Z' || column > maxColumns {
			break
		}
		column = column*26 + int(letter-'A') + 1
	}
	if column == 0 {
		return next
	}
	return column - 1
}

// escaped matches the way a workbook writes a character that XML cannot hold.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern has checked it
		return string(rune(code))
	})
}
