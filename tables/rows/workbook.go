package rows

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"keydisc/tables/rows/internal/xlsx"
)

func (f *File) openWorkbook(from io.Reader, options Options) (err error) {
	if f.workbook, err = xlsx.Open(from); err != nil {
		return err
	}
	var others []string
	for _, sheet := range f.workbook.Sheets {
		if options.Worksheet == "" && sheet.Hidden || options.Worksheet != "" && !strings.EqualFold(options.Worksheet, sheet.Name) {
			others = append(others, fmt.Sprintf("%q", sheet.Name))
			continue
		}
		if err := f.add(&Table{Name: sheet.Name, options: options, sheet: sheet, read: func() (Row, error) { return worksheetRow(sheet) }}); err != nil {
			return err
		}
	}
	if options.Worksheet != "" && len(others) == len(f.workbook.Sheets) {
		return fmt.Errorf("--worksheet: there is no %q, only %s", options.Worksheet, strings.Join(others, ", "))
	}
	return nil
}

// checkMerges refuses a table whose rows share merged cells, which would read as empty in all rows but the first.
func (t *Table) checkMerges() error {
	if t.sheet == nil || t.firstLine == 0 || t.sheet.MergedTo < t.firstLine {
		return nil
	}
	return fmt.Errorf("worksheet %q: the cells %q are merged: unmerge them, and give each row its value", t.Name, t.sheet.Merged)
}

func worksheetRow(sheet *xlsx.Sheet) (Row, error) {
	line, cells, err := sheet.Next()
	if errors.Is(err, io.EOF) {
		return Row{}, io.EOF
	} else if err != nil {
		return Row{}, fmt.Errorf("%s: %w", Place{Worksheet: sheet.Name, Line: line}, err)
	}
	row := Row{Worksheet: sheet.Name, Line: line, Cells: make([]Cell, len(cells))}
	for i, cell := range cells {
		row.Cells[i] = Cell{Text: cell.Text, Fault: cell.Fault, number: cell.Number, quoted: cell.Literal}
	}
	return row, nil
}
