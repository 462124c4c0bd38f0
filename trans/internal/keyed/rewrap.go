package keyed

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"keydisc/format"
	"keydisc/trans/internal/sheet"
	"keydisc/trans/internal/source"
	"keydisc/trans/internal/syntax"
)

// A line may break between any two of these pieces.
var pieces = regexp.MustCompile(`'[^']*'|[\pL\pM\pN]+|<>|<=|>=|.`)

// rewrap fits a program to column 15. FORM and SUBPR know a terminator only as
// the start of a line, so it gets the last line, and no other begins as it does.
func rewrap(body sheet.Body, report *source.Report) []string {
	var terminator string
	var cut source.Pos
	for statement := range body.Program.All() {
		if end, is := statement.Action.(*syntax.End); is {
			if terminator, cut = "END,", statement.Pos; end.Subformat {
				terminator = "END SUBFORMAT,"
			}
		}
	}
	var lines []string
	for _, line := range body.Lines {
		if line == cut.Line {
			return append(wrap(lines, line, line.Text[:cut.Offset], report), terminator)
		}
		lines = wrap(lines, line, line.Text, report)
	}
	return lines
}

func wrap(lines []string, from *source.Line, text string, report *source.Report) []string {
	var line string
	flush := func() {
		if line = strings.TrimRight(line, " "); line != "" {
			lines, line = append(lines, line), ""
		}
	}
	for _, span := range pieces.FindAllStringIndex(text, -1) {
		piece := text[span[0]:span[1]]
		if first, _ := utf8.DecodeRuneInString(piece); source.IsBlank(first) {
			piece = " "
		}
		if utf8.RuneCountInString(line+piece) > format.Positions {
			flush()
		}
		switch pos := (source.Pos{Line: from, Offset: span[0]}); {
		case utf8.RuneCountInString(piece) > format.Positions:
			report.Errorf(pos, source.IllegalLength, "this does not fit a keyed line of %d characters; shorten it", format.Positions)
		case strings.ContainsFunc(piece, format.IsControl):
			report.Errorf(pos, source.IllegalSymbol, "a control character cannot be keyed; remove it")
		case line == "" && piece == " ":
		case line == "" && piece == "END":
			line = " END"
		default:
			line += piece
		}
	}
	flush()
	return lines
}
