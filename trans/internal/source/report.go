package source

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"

	"keydisc/format"
	"keydisc/tables"
)

const (
	// MaxShown is how many errors a report shows, and how many warnings.
	MaxShown = 100

	shownWidth = 100 // characters of a long line on either side of the caret
	maxMessage = 300
)

// A Report gathers the errors and warnings of one run. Its zero value is ready.
type Report struct {
	diagnostics      []diagnostic
	errors, warnings int
}

type diagnostic struct {
	pos     Pos
	number  Number
	message string
}

// Errorf reports an error. The message says what is wrong and how to mend it.
func (r *Report) Errorf(pos Pos, number Number, message string, args ...any) {
	if r.errors++; r.errors <= MaxShown {
		r.diagnostics = append(r.diagnostics, diagnostic{pos, number, fmt.Sprintf(message, args...)})
	}
}

// Warnf reports a trap that does not stop the translation.
func (r *Report) Warnf(pos Pos, message string, args ...any) {
	if pos.Line.Stored {
		return
	}
	if r.warnings++; r.warnings <= MaxShown {
		r.diagnostics = append(r.diagnostics, diagnostic{pos, Warning, fmt.Sprintf(message, args...)})
	}
}

// Errors counts the errors reported.
func (r *Report) Errors() int { return r.errors }

// Full reports whether further errors would go unshown, so that looking for them is in vain.
func (r *Report) Full() bool { return r.errors > MaxShown }

// String lists the diagnostics in the order of their places, each with its line and a caret.
func (r *Report) String() string {
	slices.SortStableFunc(r.diagnostics, func(a, b diagnostic) int {
		return cmp.Or(
			strings.Compare(a.pos.Line.Sheet, b.pos.Line.Sheet),
			a.pos.Line.Number-b.pos.Line.Number,
			a.pos.Line.Symbol-b.pos.Line.Symbol,
			a.pos.Offset-b.pos.Offset)
	})
	var text strings.Builder
	for _, d := range r.diagnostics {
		title := "warning"
		if d.number != Warning {
			title = fmt.Sprintf("error %d: %s", d.number, Titles[d.number])
		}
		head := fmt.Sprintf("%s: %s: %s", d.pos, title, tables.Cut(d.message, maxMessage))
		text.WriteString(Plain(head) + "\n" + d.pos.excerpt())
	}
	if r.errors > MaxShown || r.warnings > MaxShown {
		fmt.Fprintf(&text, "there are more: only the first %d errors and %[1]d warnings are shown\n", MaxShown)
	}
	return text.String()
}

// The guide counts a text constant as three symbols: two quotes and what they hold.
var symbols = regexp.MustCompile(`'[^']*'|[[:alnum:]]+|<>|<=|>=|\S`)

// String returns the place as a diagnostic begins with it.
func (p Pos) String() string {
	before := p.Line.Text[:p.Offset]
	switch {
	case p.Line.Keyed == "":
		return fmt.Sprintf("%s:%d:%d", p.Line.Sheet, p.Line.Number, utf8.RuneCountInString(before)+1)
	case p.Line.Symbol == 0:
		return p.Line.Keyed
	}
	symbol := p.Line.Symbol
	for _, passed := range symbols.FindAllString(before, -1) {
		symbol += 1 + strings.Count(passed, "'")
	}
	return fmt.Sprintf("%s, symbol %d", p.Line.Keyed, symbol)
}

// Brief names the place in a message about another one.
func (p Pos) Brief() string {
	if p.Line.Keyed != "" {
		return fmt.Sprint("record ", p.Line.Number)
	}
	return fmt.Sprint("line ", p.Line.Number)
}

func (p Pos) excerpt() string {
	if p.Line.Text == "" {
		return ""
	}
	before, after := p.Line.Text[:p.Offset], p.Line.Text[p.Offset:]
	if over := utf8.RuneCountInString(before) - shownWidth; over > 0 {
		before = "..." + before[len(tables.Cut(before, over)):]
	}
	if cut := tables.Cut(after, shownWidth); cut != after {
		after = cut + "..."
	}
	before = Plain(before)
	return "  " + before + Plain(after) + "\n  " + strings.Repeat(" ", runewidth.StringWidth(before)) + "^\n"
}

// Plain makes text safe for a terminal: a tab becomes spaces, and another control character a question mark.
func Plain(text string) string {
	return strings.Map(func(char rune) rune {
		if format.IsControl(char) {
			return '?'
		}
		return char
	}, strings.ReplaceAll(text, "\t", "    "))
}
