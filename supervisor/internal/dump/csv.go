package dump

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"keydisc/supervisor/internal/layout"
	"keydisc/tables/rows"
)

// A csvFile has one table for all the records. It quotes more than encoding/csv
// does, so that a reader which trims spaces or guesses the separator gets the same values.
type csvFile struct {
	to      io.Writer
	options Options
	grid    *grid
	line    []byte
}

func newCSVFile(to io.Writer, sources []*source, options Options) (*csvFile, error) {
	layouts := dumpedOf(sources)
	mixed := slices.ContainsFunc(layouts, func(r *layout.Record) bool { return r.Subformat.Name != layouts[0].Subformat.Name })
	file := &csvFile{to: to, options: options, grid: newGrid(sources, keysFor(sources, false, mixed || options.Layout.WithSubformat), layouts)}
	header := strings.Join(file.grid.headings, ",") + "\n"
	if options.BOM {
		header = "\ufeff" + header
	}
	line, err := encode(nil, header, options.Encoding)
	if err == nil {
		_, err = to.Write(line)
	}
	return file, err
}

func (*csvFile) begin(*source) error { return nil }
func (*csvFile) end(*source) error   { return nil }
func (*csvFile) finish() error       { return nil }

func (c *csvFile) record(e entry) (err error) {
	c.line = c.line[:0]
	values := c.grid.row(e)
	for i, value := range values {
		text, end := value.Text, ","
		if !value.Number && !c.options.Exact {
			text = rows.Defuse(text)
		}
		if strings.ContainsAny(text, "\",;|\u00a0") || text != strings.TrimSpace(text) {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		if len(values) == 1 {
			text = cmp.Or(text, `""`) // an empty line would be no record at all
		}
		if i == len(values)-1 {
			end = "\n"
		}
		if c.line, err = encode(c.line, text+end, c.options.Encoding); err != nil {
			return e.fault(c.grid.headings[i], err)
		}
	}
	_, err = c.to.Write(c.line)
	return err
}
