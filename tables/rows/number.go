package rows

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// ErrAmbiguous marks a number such as 1,234, whose mark may part decimals or thousands.
var ErrAmbiguous = errors.New("say which the decimal mark is, with --decimal point or --decimal comma")

// A Number is a cell's value without its decimal point, as an operator would key it.
type Number struct {
	Digits string // with the file's leading zeros; empty for an empty cell
	Minus  bool
}

// String returns the digits, after a minus if there is one.
func (n Number) String() string {
	if n.Minus {
		return "-" + n.Digits
	}
	return n.Digits
}

// shortenedFrom is the number of digits from which spreadsheets round a number to show it as 1.23457E+11.
const shortenedFrom = 12

var (
	exponentForm  = regexp.MustCompile(`^(.*\d)[eE]([+-]?\d{1,2})$`)
	thousandsForm = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?: \d{3})+|(?:'\d{3})+)$`)
	plainMarks    = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
)

// Number reads a cell of the table as a number with so many implied decimals: with two,
// 1,5 and 1.5 both give 150. It never rounds. The error quotes the text and leaves the place to the caller.
func (t *Table) Number(cell Cell, decimals int) (Number, error) {
	if cell.Fault != "" {
		return Number{}, errors.New(cell.Fault)
	}
	text := strings.TrimSpace(cell.Text)
	if text == "" || decimals == 0 && allDigits(text) {
		return Number{Digits: text}, nil
	}
	text, minus := cutSign(plainMarks.Replace(width.Fold.String(text)))
	exponent := ""
	if strings.ContainsAny(text, "eE") {
		if match := exponentForm.FindStringSubmatch(text); match != nil {
			text, exponent = match[1], match[2]
		}
	}
	mark := t.markOf(text, cell.number || exponent != "", decimals)
	if mark == "" {
		return Number{}, fmt.Errorf("%q can be read in two ways: %w", cell.Text, ErrAmbiguous)
	}
	whole, fraction, _ := strings.Cut(text, mark)
	if !allDigits(whole) && thousandsForm.MatchString(whole) {
		whole = strings.NewReplacer(",", "", ".", "", " ", "", "'", "").Replace(whole)
	}
	digits := whole + fraction
	if digits == "" || !allDigits(digits) {
		return Number{}, fmt.Errorf("%q is not a number", cell.Text)
	}
	shift, _ := strconv.Atoi(exponent) // none is 0
	if shift > len(fraction) && len(whole)+shift >= shortenedFrom {
		return Number{}, fmt.Errorf("%q has lost digits in a spreadsheet: format the column as text", cell.Text)
	}
	digits, exact := scale(digits, decimals+shift-len(fraction))
	if !exact {
		return Number{}, fmt.Errorf("%q has more decimals than the %d there is room for", cell.Text, decimals)
	}
	if whole == "0" || whole == "" || exponent != "" { // the zeros of 0.05 only place the point
		digits = digits[min(len(digits)-len(strings.TrimLeft(digits, "0")), len(digits)-1):]
	}
	return Number{digits, minus}, nil
}

// scale multiplies digits by a power of ten, and reports whether only zeros fell off the end.
func scale(digits string, power int) (scaled string, exact bool) {
	if power >= 0 {
		return digits + strings.Repeat("0", power), true
	}
	keep := max(0, len(digits)+power)
	if scaled = digits[:keep]; scaled == "" {
		scaled = "0"
	}
	return scaled, strings.Trim(digits[keep:], "0") == ""
}

// markOf returns the decimal mark to read an unsigned number with, or "" if either would do.
func (t *Table) markOf(text string, ungrouped bool, decimals int) string {
	last := strings.LastIndexAny(text, ".,")
	asked, _ := decimalMark(t.options.Decimal) // Open has checked it
	if last < 0 {
		return "."
	}
	mark := text[last : last+1]
	switch {
	case ungrouped:
		return mark
	case asked != "":
		return asked
	case !thousandsForm.MatchString(text):
		return mark
	case strings.Count(text, mark) > 1:
		return strings.Trim(".,", mark)
	case mark == "." && t.separator == ',' && (decimals > 0 || !strings.HasSuffix(text, "000")):
		return mark // where a comma is the decimal mark, files are not separated by commas
	}
	return ""
}

func decimalMark(name string) (string, error) {
	switch strings.ToLower(name) {
	case "":
		return "", nil
	case "point", ".":
		return ".", nil
	case "comma", ",":
		return ",", nil
	}
	return "", fmt.Errorf("--decimal: %q is neither point nor comma", name)
}

// cutSign knows the minus before and after a number, and the accountant's brackets.
func cutSign(text string) (unsigned string, minus bool) {
	switch last := len(text) - 1; {
	case text[0] == '-':
		return text[1:], true
	case text[last] == '-':
		return text[:last], true
	case text[0] == '(' && text[last] == ')':
		return text[1:last], true
	}
	return strings.TrimPrefix(text, "+"), false
}

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(char rune) bool { return char < '0' || char > '9' })
}
