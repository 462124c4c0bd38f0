package xlsx

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A style is what a cell's number format says about its value.
type style struct {
	literal bool // text
	date    bool // a count of days
	digits  int  // shown with leading zeros up to so many
}

// precision is how many digits a spreadsheet keeps of a number.
const precision = 15

func (w *Workbook) readStyles(name string) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Formats []numberFormat `xml:"numFmts>numFmt"`
		Cells   []numberFormat `xml:"cellXfs>xf"`
	}
	if err := unmarshal(w, name, &sheet); err != nil {
		return err
	}
	custom := map[int]style{}
	for _, format := range sheet.Formats {
		custom[format.ID] = customStyle(format.Code)
	}
	for _, cell := range sheet.Cells {
		look, found := custom[cell.ID]
		if id := cell.ID; !found {
			look.literal = id == 49
			look.date = 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58
		}
		w.styles = append(w.styles, look)
	}
	return nil
}

// ornament matches the parts of a number format that do not stand for the value.
var ornament = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general|standard)`)

func customStyle(code string) style {
	code, _, _ = strings.Cut(ornament.ReplaceAllString(code, ""), ";")
	look := style{literal: code == "@", date: strings.ContainsAny(code, "dmyhsDMYHS")}
	if strings.Trim(code, "0- ") == "" {
		look.digits = strings.Count(code, "0")
	}
	return look
}

func (s style) number(stored string, from1904 bool) Cell {
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil || math.IsNaN(value) || math.IsInf(value, 0):
		return Cell{Text: stored, Fault: fmt.Sprintf("%q is not a number", stored)}
	case s.date && 0 <= value && value < lastDay:
		return Cell{Text: dateText(value, from1904)}
	case math.Abs(value) >= math.Pow10(precision):
		text := strconv.FormatFloat(value, 'f', -1, 64)
		return Cell{Text: text, Fault: fmt.Sprintf("a spreadsheet keeps only %d digits of a number such as %s: format the column as text", precision, text)}
	}
	// The digits past the fifteenth are binary noise: 0.1 + 0.2 is stored as 0.30000000000000004.
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', precision-1, 64), 64)
	text := strconv.FormatFloat(value, 'f', -1, 64)
	if value >= 0 && value == math.Trunc(value) {
		text = strings.Repeat("0", max(0, s.digits-len(text))) + text
	}
	return Cell{Text: text, Number: true}
}

// lastDay is the day after 31 December 9999.
const lastDay = 2958466

func dateText(days float64, from1904 bool) string {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 61 { // spreadsheets count a 29 February 1900 that never was
		epoch = epoch.AddDate(0, 0, 1)
	}
	moment := time.Unix(epoch.Unix()+int64(math.Round(days*24*60*60)), 0).UTC()
	if days < 1 {
		return moment.Format(time.TimeOnly)
	}
	return strings.TrimSuffix(moment.Format(time.DateTime), " 00:00:00")
}
