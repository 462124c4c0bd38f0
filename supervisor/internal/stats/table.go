package stats

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"keydisc/batch"
)

// barWidth is the length of the longest bar.
const barWidth = 8

func (r *Report) labels(g group) (cells []string) {
	for _, d := range r.by {
		cells = append(cells, g[d])
	}
	return cells
}

// CSV gives row a header, and then the Figures.
func (r *Report) CSV(row func(...string)) {
	row(append(r.labels(names), "keys", "records", "seconds", "keys_per_hour", "refused", "keyer_errors", "verifier_errors", "errors_per_1000_keys")...)
	for _, g := range r.groups() {
		f := figures(g, r.sums[g])
		row(append(r.labels(g), strconv.Itoa(f.Keys), strconv.Itoa(f.Records), decimal(&f.Seconds, 1, ""), decimal(f.KeysAnHour, 0, ""),
			strconv.Itoa(f.Refused), strconv.Itoa(f.KeyerErrors), strconv.Itoa(f.VerifierErrors), decimal(f.ErrorRate, 2, ""))...)
	}
}

func decimal(number *float64, places int, unknown string) string {
	if number == nil {
		return unknown
	}
	return strconv.FormatFloat(*number, 'f', places, 64)
}

// A column is a figure of the table for people.
type column struct {
	title  string
	places int
	bar    bool
	value  func(*Figures) *float64
}

var columns = []column{
	{"KEYS", 0, false, func(f *Figures) *float64 { return new(float64(f.Keys)) }},
	{"RECORDS", 0, false, func(f *Figures) *float64 { return new(float64(f.Records)) }},
	{"KEYS/HOUR", 0, true, func(f *Figures) *float64 { return f.KeysAnHour }},
	{"REFUSED", 0, false, func(f *Figures) *float64 { return new(float64(f.Refused)) }},
	{"ERRORS", 0, false, func(f *Figures) *float64 { return new(float64(f.KeyerErrors + f.VerifierErrors)) }},
	{"IN 1000", 2, true, func(f *Figures) *float64 { return f.ErrorRate }},
}

// Table gives row a header, the rows with their bars, and a total.
func (r *Report) Table(row func(...string)) {
	var total batch.Counts
	var rows []Figures
	lines := [][]string{strings.Fields(strings.ToUpper(strings.Join(r.labels(names), " ")))}
	for _, g := range r.groups() {
		total, rows, lines = total.Plus(r.sums[g]), append(rows, figures(g, r.sums[g])), append(lines, r.labels(g))
	}
	barred := len(rows)
	if len(rows) > 1 {
		rows, lines = append(rows, figures(group{}, total)), append(lines, slices.Concat([]string{"all"}, make([]string, len(r.by)-1)))
	}
	for _, c := range columns {
		if c.title == "RECORDS" && r.has(byField) {
			continue
		}
		for i, cell := range c.cells(rows, barred) {
			lines[i] = append(lines[i], cell)
		}
	}
	for _, line := range lines {
		row(line...)
	}
}

// cells returns the title and the figures, set to the right. The first so many rows have bars.
func (c column) cells(rows []Figures, barred int) []string {
	cells, width, most := []string{c.title}, len(c.title), 0.0
	for i := range rows {
		value := c.value(&rows[i])
		cells = append(cells, decimal(value, c.places, "-"))
		if width = max(width, len(cells[i+1])); value != nil && i < barred {
			most = max(most, *value)
		}
	}
	for i := range cells {
		cells[i] = fmt.Sprintf("%*s", width, cells[i])
	}
	for i := range barred {
		if value := c.value(&rows[i]); c.bar && value != nil && most > 0 {
			cells[i+1] += " " + strings.Repeat("█", int(math.Ceil(*value/most*barWidth)))
		}
	}
	return cells
}
