// Package stats sums the store's tallies into the rows of a report.
package stats

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"keydisc/batch"
)

// A dimension is something that work can be summed by.
type dimension uint8

const (
	byOperator dimension = iota
	byBatch
	byFormat
	byDay
	byMode
	byField
	dimensions
)

var names = [dimensions]string{"operator", "batch", "format", "day", "mode", "field"}

// Dimensions returns the names that New takes.
func Dimensions() []string { return slices.Clone(names[:]) }

// notKeyedHere stands for the operator of records that were imported or loaded.
const notKeyedHere = "(not keyed here)"

// A group holds a row's value in each dimension of its report.
type group [dimensions]string

// A Report is work summed by some dimensions.
type Report struct {
	by   []dimension
	sums map[group]batch.Counts
}

// New returns an empty report with a row for each combination of the dimensions named.
func New(by []string) (*Report, error) {
	r := &Report{sums: map[group]batch.Counts{}}
	for _, name := range by {
		index := slices.Index(names[:], strings.ToLower(strings.TrimSpace(name)))
		if index < 0 {
			return nil, fmt.Errorf("%q is none of %s", name, strings.Join(names[:], ", "))
		}
		if dimension(index) == byField {
			r.include(byFormat) // a field's name means nothing without it
		}
		r.include(dimension(index))
	}
	if len(r.by) == 0 {
		return nil, errors.New("name at least one of " + strings.Join(names[:], ", "))
	}
	return r, nil
}

func (r *Report) has(d dimension) bool { return slices.Contains(r.by, d) }

func (r *Report) include(d dimension) {
	if !r.has(d) {
		r.by = append(r.by, d)
	}
}

// Add counts a tally.
func (r *Report) Add(t batch.Tally) {
	if r.has(byField) && t.Field == "" {
		return
	}
	// Operators' names ignore letter case.
	all := group{cmp.Or(strings.ToLower(t.Operator), notKeyedHere), t.Batch, t.Format, string(t.Day), t.Mode.String(), t.Field}
	var g group
	for _, d := range r.by {
		g[d] = all[d]
	}
	r.sums[g] = r.sums[g].Plus(t.Counts)
}

// groups returns the rows in order of their dimensions, except that the most troublesome fields come first.
func (r *Report) groups() []group {
	return slices.SortedFunc(maps.Keys(r.sums), func(a, b group) (order int) {
		for _, d := range r.by {
			if x, y := r.sums[a], r.sums[b]; d == byField {
				order = cmp.Or(order, errorsOf(y)-errorsOf(x), y.Refusals-x.Refusals)
			}
			order = cmp.Or(order, strings.Compare(a[d], b[d]))
		}
		return order
	})
}

func errorsOf(c batch.Counts) int { return c.KeyerErrors + c.VerifierErrors }

// Figures are a row for a program to read. A rate that cannot be known is nil.
type Figures struct {
	Operator string `json:"operator,omitzero"`
	Batch    string `json:"batch,omitzero"`
	Format   string `json:"format,omitzero"`
	Day      string `json:"day,omitzero"`
	Mode     string `json:"mode,omitzero"`
	Field    string `json:"field,omitzero"`

	Keys           int      `json:"keys"`
	Records        int      `json:"records"`
	Seconds        float64  `json:"seconds"`
	KeysAnHour     *float64 `json:"keys_per_hour"`
	Refused        int      `json:"refused"`
	KeyerErrors    int      `json:"keyer_errors"`
	VerifierErrors int      `json:"verifier_errors"`
	ErrorRate      *float64 `json:"errors_per_1000_keys"`
}

// Figures returns the rows.
func (r *Report) Figures() (rows []Figures) {
	for _, g := range r.groups() {
		rows = append(rows, figures(g, r.sums[g]))
	}
	return rows
}

func figures(g group, c batch.Counts) Figures {
	f := Figures{
		Operator: g[byOperator], Batch: g[byBatch], Format: g[byFormat], Day: g[byDay], Mode: g[byMode], Field: g[byField],
		Keys: c.Keys, Records: c.Records, Seconds: math.Round(c.Time.Seconds()*10) / 10,
		Refused: c.Refusals, KeyerErrors: c.KeyerErrors, VerifierErrors: c.VerifierErrors,
	}
	if speed, known := c.KeysAnHour(); known {
		f.KeysAnHour = new(math.Round(speed))
	}
	if rate, known := c.ErrorRate(); known {
		f.ErrorRate = new(math.Round(rate*100) / 100)
	}
	return f
}
