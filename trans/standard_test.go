package trans_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"keydisc/format"
	"keydisc/format/player"
	"keydisc/trans"
)

// keyUnder plays a script, in which | is ENTER. It returns the messages, and the subformat of each stored record.
func keyUnder(t *testing.T, f *format.Format, keys string) (messages, subformats string) {
	t.Helper()
	script, err := player.ParseScript(strings.ReplaceAll(keys, "|", "<ENTER>"))
	if err != nil {
		t.Fatal(err)
	}
	var (
		batch player.Memory
		said  strings.Builder
	)
	station, opening, err := player.Open(player.Config{Format: f, Store: &batch})
	if err == nil {
		err = script.Run(station, opening, &said)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range batch.Records() {
		subformats += f.Subformats[record.Subformat].Name
	}
	return strings.TrimSpace(said.String()), subformats
}

func TestStandardFormatsCheckAndSelect(t *testing.T) {
	standard, err := trans.Standard()
	if err != nil {
		t.Fatal(err)
	}
	if standard.Warnings != "" {
		t.Error(standard.Warnings)
	}
	formats := map[string]*format.Format{}
	for _, f := range standard.Formats() {
		formats[f.Name] = f
	}
	const (
		head     = "T|1|||"
		field    = head + "A| |5|0|" // as far as TYPE
		checkbox = "ERROR 2.16 ERROR IN CHECKBOX CONTENTS"
	)
	for _, c := range []struct{ format, keys, message, subformats string }{
		{"FORM", field + "N|1|||||||LIMIT 1 5,|| | |END SUBFORMAT,|T|E|Y|last|| |0|END,|", "", "HFFHFE"},
		{"FORM", head + "A|2|21|76|5|5|SS|0|L|*|N|Y|I|99||", "", "HF"},
		{"FORM", head + "| |0| END,|| | |END  SUBFORMAT,|| | |END|", "", "HFFF"},
		{"FORM", head + "|2|1|1|1|0|A|1|||||||END SUBFORMAT,|T|2||||1|", "", "HFH"},
		{"FORM", "1T|", "ERROR 1.1 ILLEGAL FORMATNAME", ""},
		{"FORM", "T|*|", "ERROR 1.2 ILLEGAL SUBFORMAT NAME", ""},
		{"FORM", "T|1|X|", "ERROR 1.3", ""},
		{"FORM", head + " A|", "ERROR 2.1 ILLEGAL FIELDNAME", "H"},
		{"FORM", head + "|0|", "ERROR 2.2", "H"},
		{"FORM", head + "|2|1|1|1|0|A|1|||||||||1|", "ERROR 3.2 CURRENT PAGENO LESS THAN PREVIOUS PAGENO", "HF"},
		{"FORM", head + "|1|22|", "ERROR 2.3", "H"},
		{"FORM", head + "|1|1|81|", "ERROR 2.4", "H"},
		{"FORM", head + "| |81|", "ERROR 2.5", "H"},
		{"FORM", head + "| |5|6|", "ERROR 2.6 MIN. LENGTH GREATER THAN FIELDLENGTH", "H"},
		{"FORM", field + "NA|", "ERROR 2.7", "H"},
		{"FORM", field + "N|256|", "ERROR 2.8", "H"},
		{"FORM", field + "A|1|||||I|", `ERROR 2.13 KIND "I" ONLY ALLOWED IF TYPE = "N" - "SN" OR "SS"`, "H"},
		{"FORM", field + "N|1|||||D|0|", "ERROR 2.14", "H"},
		{"FORM", field + "N|1|||||D|||", checkbox, "H"},
		{"FORM", field + "N|1||||||1||", checkbox, "H"},
		{"FORM", field + "N|||||||||", checkbox, "H"},
		{"FORM", field + "|1||||||||", checkbox, "H"},
		{"FORM", head + "A| |5||N|1||||||||", checkbox, "H"},
		{"FORM", head + "A|1|1||5|0|N|1||||||||", checkbox, "H"},
		{"FORM", head + "A| |0||", checkbox, "H"},
		{"FORM", head + "| ||||||||||1||", checkbox, "H"},

		{"IMAGE", "T|1||2|1|1|Name|<SUBFORMAT H>T|2||1|21|80|x|<SUBFORMAT E>", "", "HFHFE"},
		{"IMAGE", "1|", "ERROR 1.1 ILLEGAL FORMATNAME", ""},
		{"IMAGE", "T|-|", "ERROR 1.2 ILLEGAL SUBFORMATNAME", ""},
		{"IMAGE", "T|1||2|1|1|Name|1|", "ERROR 3.1 CURRENT PAGENO LESS THAN PREVIOUS PAGENO", "HF"},

		{"SUBPR", "S||NOTE,| END,|END,|", "", "HPPPE"},
		{"SUBPR", "9|", "ERROR 1.1 ILLEGAL SUBPROGRAMNAME", ""},

		{"TABLE", "T|S|N|2|7|8|<SUBFORMAT E>", "", "H11E"},
		{"TABLE", "T|S|AN|2|x|", "", "H2"},
		{"TABLE", "T|D|N|2|N|2|1|2|", "", "H3"},
		{"TABLE", "T|D|N|2|AN|2|1|x|", "", "H4"},
		{"TABLE", "T|D|AN|2|N|2|x|2|", "", "H5"},
		{"TABLE", "T|D|AN|2|AN|2|x|y|", "", "H6"},
		{"TABLE", "T|S|N|2|x|", "ERROR 2.1", "H"},
		{"TABLE", "T|S|A|", "ERROR 1.3", ""},
		{"TABLE", "-|", "ERROR 1.1 ILLEGAL TABLENAME", ""},
	} {
		message, subformats := keyUnder(t, formats[c.format], c.keys)
		if place := regexp.MustCompile(`^ERROR \d+\.\d+`); place.FindString(c.message) == c.message && c.message != "" {
			message = place.FindString(message) // the wording is the machine's
		}
		if message != c.message || subformats != c.subformats {
			t.Errorf("%s %s:\ngot  %q, %q\nwant %q, %q", c.format, c.keys, message, subformats, c.message, c.subformats)
		}
	}
}

// testdata/judge.py made the verdicts, with python-stdnum.
func TestReadySubprogramsAgreeWithStdnum(t *testing.T) {
	const number = "type=N\n COMPUTE X90 = V,"
	formats := map[string]*format.Format{}
	for check, rest := range map[string]string{
		"luhn":   number + "PERFORM KDLUHN,",
		"gtin":   number + "PERFORM KDGTIN,",
		"date":   number + "PERFORM KDDATE,",
		"cvr":    number + "COMPUTE X92 = 27654321, PERFORM KDMOD11,",
		"bsn":    number + "COMPUTE X92 = 987654320, PERFORM KDMOD11,",
		"orgnr":  number + "COMPUTE X92 = 327654321, PERFORM KDMOD11,",
		"isbn10": number + "COMPUTE X92 = 0987654321, PERFORM KDMOD11,",
		"iban":   "type=AN\n MOVE V TO X91, PERFORM KDIBAN,",
	} {
		// The second subformat shows that all five can share a format.
		sheet := fmt.Sprintf("FORMAT T\nSUBFORMAT 1\nFIELD V length=80 %s END SUBFORMAT,\nSUBFORMAT E\nFIELD length=0\n"+
			" PERFORM KDLUHN, PERFORM KDGTIN, PERFORM KDDATE, PERFORM KDMOD11, PERFORM KDIBAN, END,\n", rest)
		result, err := trans.Translate(trans.Options{}, trans.Sheet{Name: check, Text: []byte(sheet)})
		if err != nil {
			t.Fatal(err)
		}
		formats[check] = result.Formats()[0]
	}
	judged, err := os.ReadFile("testdata/judged.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(judged)) {
		columns := strings.Split(strings.TrimSpace(line), "\t")
		check, value, right := columns[0], columns[1], columns[2] == "right"
		message, stored := keyUnder(t, formats[check], value+"|")
		// A run-time error, which names its line in lower case, is no verdict.
		if right != (stored == "1") || message != strings.ToUpper(message) {
			t.Errorf("%s %s is %s, but the station said %q", check, value, columns[2], message)
		}
	}
}
