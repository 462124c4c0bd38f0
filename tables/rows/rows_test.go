package rows_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"keydisc/tables/rows"
)

func known(heading string) bool {
	return slices.Contains([]string{"code", "town"}, strings.ToLower(heading))
}

// read returns the rows below the header, as cells between bars.
func read(from io.Reader, options rows.Options) (string, error) {
	file, err := rows.Open(from, options)
	if err != nil {
		return "", err
	}
	defer file.Close()
	table, err := file.Only()
	if err != nil {
		return "", err
	}
	if _, err := table.Header(known); err != nil {
		return "", err
	}
	var all strings.Builder
	for {
		row, err := table.Next()
		if errors.Is(err, io.EOF) {
			return all.String(), nil
		} else if err != nil {
			return "", err
		}
		for _, cell := range row.Cells {
			all.WriteString("|" + cell.Text)
			if cell.Fault != "" {
				all.WriteString("(fault)")
			}
		}
		all.WriteString("\n")
	}
}

func encoded(t *testing.T, code encoding.Encoding, text string) string {
	t.Helper()
	text, err := code.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestSavedFilesReadAsTheCleanOne(t *testing.T) {
	const clean, want = "code,town\n001017,Æbeltoft\n1017,Års By\n", "|001017|Æbeltoft\n|1017|Års By\n"
	swap := func(from, to string) string { return strings.ReplaceAll(clean, from, to) }
	for name, file := range map[string]string{
		"clean":               clean,
		"byte order mark":     "\ufeff" + clean,
		"UTF-16":              encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(",", "\t")),
		"UTF-16, big":         encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16, unmarked":    encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":        encoded(t, charmap.Windows1252, clean),
		"decomposed":          swap("Å", "A\u030a"),
		"no-break space":      swap(" ", "\u00a0"),
		"CR LF":               swap("\n", "\r\n"),
		"CR":                  swap("\n", "\r"),
		"no last line end":    strings.TrimSpace(clean),
		"semicolons":          swap(",", ";"),
		"spaces":              swap(",", " , "),
		"trailing separators": swap("\n", ",\n"),
		"empty rows":          "\n" + swap("\n", "\n,\n  \n"),
		"title":               "Towns, by code\n\nMade:;today\n" + swap(",", ";"),
		"separator line":      "sep=:\n" + swap(",", ":"),
		"quotes":              "\"CODE\", \"Town \"\n\"001017\",\"Æbeltoft\"\n\"1017\",\"Års By\"\n",
	} {
		if got, err := read(iotest.OneByteReader(strings.NewReader(file)), rows.Options{}); got != want || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestCells(t *testing.T) {
	for _, c := range []struct {
		file, want string
		options    rows.Options
	}{
		{file: "code,town\n5\" nail,\" a \"\"b\"\",\nc\"\n", want: "|5\" nail| a \"b\",\nc\n"},
		{file: "code,town\n1,\" \"\n\" \",\n", want: "|1| \n"},
		{file: "code;town\n1,5;2,5\n", want: "|1,5|2,5\n"},
		{file: "code\na;b\nc\n", want: "|a;b\n|c\n"},
		{file: "code,town\n'=1,'tis\n''-, \n", want: "|=1|'tis\n|'-\n"},
		{file: "code,town\n'=1, a\n", want: "|'=1| a\n", options: rows.Options{Exact: true}},
		{file: "code\n\xcc\xee\xf1\xea\xe2\xe0\n", want: "|Москва\n", options: rows.Options{Encoding: "windows-1251"}},
	} {
		if got, err := read(strings.NewReader(c.file), c.options); got != c.want || err != nil {
			t.Errorf("%q: got %q, %v; want %q", c.file, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for file, want := range map[string]string{
		"":                                 "the file is empty",
		"a,b\n1,2\n":                       "no row of headings",
		"code,town\n\n1,5,Ribe\n":          `line 3, column 3: "Ribe" has no heading`,
		"code\n1,5\n":                      `line 2, column 2: "5" has no heading`,
		"code,town\n1,\"Ribe\n2,Års\n":     "line 2, column 2: a quote opens here and never closes",
		"code,town\n\"a\"b,c\n":            "line 2, column 1: text follows the closing quote",
		"code,x;town\na,b;c\n":             "name one with --separator",
		"code\nÅrs\n\xc6beltoft\n":         "line 2 is in UTF-8 and line 3 is not",
		"code\n\xcc\xee\xf1\xea\xe2\xe0\n": "line 2: the text is neither UTF-8 nor Windows-1252",
		"\ufeffcode\n\xc6\n":               "line 2: the text is not valid in the encoding utf-8",
		"PK\x03\x04cut":                    "cannot be read as an xlsx workbook",
		"\xd0\xcf\x11\xe0":                 "old .xls workbook",

		"code\n" + strings.Repeat("x", rows.MaxRow+2): "line 2: the row is longer than",
	} {
		if _, err := read(strings.NewReader(file), rows.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", file, err, want)
		}
	}
}

func open(t *testing.T, text string, options rows.Options) *rows.Table {
	t.Helper()
	file, err := rows.Open(strings.NewReader(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return file.Tables[0]
}

func TestTableWithoutHeader(t *testing.T) {
	table := open(t, "Rates\n\nK100;1,5\nK200;2,5\n", rows.Options{})
	title := table.SkipTitle()
	row, err := table.Next()
	if len(title) != 1 || err != nil || row.Cell(1).Text != "1,5" || row.Place(1).String() != "line 3, column 2" {
		t.Errorf("title %v, then %v, %v", title, row, err)
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		text, mark string
		decimals   int
		want       string
	}{
		{"001017", "", 0, "001017"}, {"", "", 2, ""}, {"0", "", 2, "0"}, {"12", "", 2, "1200"},
		{"1,5", "", 1, "15"}, {"1,5", "", 2, "150"}, {"1,5", "", 0, "more decimals"}, {"12.0", "", 0, "12"},
		{"0.05", "", 2, "5"}, {"00.05", "", 2, "0005"}, {"-,5", "", 1, "-5"}, {"0,125", "", 3, "125"},
		{"1.234,50", "", 2, "123450"}, {"1,234.5", "", 2, "123450"}, {"1\u00a0234,5", "", 1, "12345"},
		{"1,234,567", "", 0, "1234567"}, {"1,234", "", 3, "two ways"}, {"1.000", "", 0, "two ways"},
		{"1,234", "point", 0, "1234"}, {"1,234", "comma", 3, "1234"}, {"1,5", "point", 1, "not a number"},
		{"(17.25)", "", 2, "-1725"}, {"17-", "", 0, "-17"}, {"\u221217", "", 0, "-17"}, {"+１７", "", 0, "17"},
		{"1.2345E+03", "", 2, "123450"}, {"7.5e-01", "", 2, "75"}, {"1.23457E+15", "", 0, "lost digits"},
		{"12 kg", "", 0, "not a number"}, {"-", "", 0, "not a number"}, {"1.2.3", "", 2, "not a number"},
		{"123456789012345678901234567890.12", "", 2, "12345678901234567890123456789012"},
	} {
		number, err := open(t, "a;b\n", rows.Options{Decimal: c.mark}).Number(rows.Cell{Text: c.text}, c.decimals)
		if err == nil && number.String() != c.want || err != nil && (!strings.Contains(c.want, " ") || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%q with %d decimals: got %q, %v; want %q", c.text, c.decimals, number, err, c.want)
		}
	}
}

func workbook(t testing.TB, extraSheet bool) []byte {
	t.Helper()
	book := excelize.NewFile()
	defer book.Close()
	var failures []error
	set := func(cell string, value any, format string) {
		failures = append(failures, book.SetCellValue("Sheet1", cell, value))
		if format != "" {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
			failures = append(failures, err, book.SetCellStyle("Sheet1", cell, cell, style))
		}
	}
	set("A1", "Towns", "")
	set("A3", "Code", "")
	set("B3", "Town", "")
	set("A4", 1017, "000000")
	set("B4", " Ribe ", "")
	set("A5", 0.30000000000000004, "0.0")
	set("B5", " Ribe", "@")
	set("B7", 45352, "dd/mm/yyyy")
	set("A8", 1234567890123456789, "")
	failures = append(failures, book.SetCellFormula("Sheet1", "B8", "1+1"))
	_, err := book.NewSheet("Notes")
	if extraSheet {
		failures = append(failures, book.SetCellValue("Notes", "A1", "none"))
	}
	var saved bytes.Buffer
	if err := errors.Join(append(failures, err, book.Write(&saved))...); err != nil {
		t.Fatal(err)
	}
	return saved.Bytes()
}

func TestWorkbook(t *testing.T) {
	const want = "|001017|Ribe\n|0.3| Ribe\n||2024-03-01\n|1234567890123456800(fault)|(fault)\n"
	if got, err := read(bytes.NewReader(workbook(t, false)), rows.Options{}); got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	two := workbook(t, true)
	if _, err := read(bytes.NewReader(two), rows.Options{}); !strings.Contains(fmt.Sprint(err), "--worksheet") {
		t.Errorf("two worksheets: got %v", err)
	}
	if got, err := read(bytes.NewReader(two), rows.Options{Worksheet: "sheet1"}); got != want || err != nil {
		t.Errorf("chosen worksheet: got %q, %v", got, err)
	}
}

func TestMergedCells(t *testing.T) {
	for cells, want := range map[[2]string]string{{"A1", "B2"}: "<nil>", {"B4", "B5"}: `"B4:B5" are merged`} {
		book, err := excelize.OpenReader(bytes.NewReader(workbook(t, false)))
		if err != nil {
			t.Fatal(err)
		}
		var saved bytes.Buffer
		if err := errors.Join(book.MergeCell("Sheet1", cells[0], cells[1]), book.Write(&saved), book.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := read(&saved, rows.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v: got %v, want %s", cells, err, want)
		}
	}
}

func TestPointInCommaSeparatedFile(t *testing.T) {
	table := open(t, "a,b\n", rows.Options{})
	if number, err := table.Number(rows.Cell{Text: "12.500"}, 2); number.Digits != "1250" || err != nil {
		t.Errorf("got %v, %v", number, err)
	}
	if _, err := table.Number(rows.Cell{Text: "1.000"}, 0); !errors.Is(err, rows.ErrAmbiguous) {
		t.Errorf("got %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add([]byte("Title\ncode;town\r\n\"1,5\";\"a\"\"b\"\n(1.2e3);'=\n"))
	f.Add(workbook(f, true))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := rows.Open(bytes.NewReader(data), rows.Options{})
		if err != nil {
			return
		}
		defer file.Close()
		table := file.Tables[0]
		for row, err := table.Next(); err == nil; row, err = table.Next() {
			for _, cell := range row.Cells {
				if number, err := table.Number(cell, 2); err == nil && strings.Trim(number.Digits, "0123456789") != "" {
					t.Errorf("%q gave the digits %q", cell.Text, number.Digits)
				}
			}
		}
	})
}
