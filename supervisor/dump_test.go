package supervisor_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"keydisc/batch/tape"
)

// ledgerSheet has every type and fill, a field out of keying order, one that is not transferred,
// one without a name, and a subformat that needs no key.
const ledgerSheet = `FORMAT LEDGER
SUBFORMAT 1
FIELD CODE length=6 type=N fill=0 out=2
    DEFINE X01 9,
FIELD TOWN length=10 type=AN out=1
FIELD MEMO length=1 type=AN out=0
FIELD AMOUNT length=6 type=SS fill=0 decimals=2 out=3
    COMPUTE X01 = X01 + AMOUNT,
FIELD RATE length=5 type=SN decimals=1 out=4
    END SUBFORMAT,
SUBFORMAT 2
FIELD CODE length=20 type=N
FIELD length=4 type=A fill=*
    END SUBFORMAT,
SUBFORMAT T
FIELD TOTAL length=9 type=SS fill=0 decimals=2 kind=N
    COMPUTE TOTAL = X01,
    END,
`

const ledgerKeys = `001017<ENTER>Æbeltoft<ENTER>x<ENTER>1720<-ENTER>-5<ENTER>
1017<ENTER>=1+1<ENTER><ENTER>5<ENTER>15<ENTER>
100000<ENTER> a,"b"<ENTER><ENTER><ENTER><ENTER>
<SUBFORMAT 2>12345678901234567890<ENTER>ab<ENTER>
<SUBFORMAT T>`

const ledgerText = `Æbeltoft  00101700172}   -5
=1+1      001017000005   15
 a,"b"    100000000000     
12345678901234567890ab**
00000171N
`

const ledgerCSV = `subformat,TOWN,CODE,AMOUNT,RATE,FIELD_2,TOTAL
1,Æbeltoft,001017,-17.20,-0.5,,
1,'=1+1,1017,0.05,1.5,,
1," a,""b""",100000,,,,
2,,12345678901234567890,,,ab,
T,,,,,,-17.15
`

// newLedger returns an office with the closed, unverified batch B.
func newLedger(t *testing.T) *office {
	o := newOffice(t)
	o.feed(ledgerSheet, "trans", "-")
	o.equal("messages", o.feed(ledgerKeys, "key", "B", "--format", "LEDGER", "--script", "-", "--operator", "keyer"), "")
	return o
}

func (o *office) dump(args ...string) string {
	o.Helper()
	return o.run(append([]string{"dump", "--unverified"}, args...)...)
}

func TestDumpKinds(t *testing.T) {
	o := newLedger(t)
	o.equal("text", o.dump("B", "--as", "text"), ledgerText)
	o.equal("csv", o.dump("B", "--as", "csv"), ledgerCSV)
	o.equal("exact csv", o.dump("B", "--as", "csv", "--exact", "--bom"), "\ufeff"+strings.ReplaceAll(ledgerCSV, "'", ""))
	o.equal("one subformat", o.dump("B", "--as", "csv", "--subformat", "t"), "TOTAL\n-17.15\n")
	o.equal("zoned", o.dump("B", "--zoned", "--with-subformat", "--subformat", "1"),
		"1Æbeltoft  00101700172}0000N\n1=1+1      00101700000500015\n1 a,\"b\"    10000000000000000\n")
	o.equal("jsonl", o.dump("B", "--as", "jsonl"),
		`{"batch":"B","record":1,"subformat":"1","TOWN":"Æbeltoft","CODE":"001017","AMOUNT":"-17.20","RATE":"-0.5"}
{"batch":"B","record":2,"subformat":"1","TOWN":"=1+1","CODE":"1017","AMOUNT":"0.05","RATE":"1.5"}
{"batch":"B","record":3,"subformat":"1","TOWN":" a,\"b\"","CODE":"100000","AMOUNT":"","RATE":""}
{"batch":"B","record":4,"subformat":"2","CODE":"12345678901234567890","FIELD_2":"ab"}
{"batch":"B","record":5,"subformat":"T","TOTAL":"-17.15"}
`)
}

func TestWorkbookAsAnotherLibraryReadsIt(t *testing.T) {
	o := newLedger(t)
	book := must(excelize.OpenReader(strings.NewReader(o.dump("B", "--as", "xlsx"))))
	defer book.Close()
	var got strings.Builder
	for _, sheet := range book.GetSheetList() {
		fmt.Fprintln(&got, sheet)
		for r, row := range must(book.GetRows(sheet)) {
			for c, text := range row {
				cell := must(excelize.CoordinatesToCellName(c+1, r+1))
				if must(book.GetCellType(sheet, cell)) == excelize.CellTypeInlineString {
					text = "<" + text + ">"
				}
				got.WriteString(text + must(book.GetCellFormula(sheet, cell)) + "|")
			}
			got.WriteString("\n")
		}
	}
	o.equal("cells, with text in brackets", got.String(), `LEDGER 1
<record>|<subformat>|<TOWN>|<CODE>|<AMOUNT>|<RATE>|
1|<1>|<Æbeltoft>|<001017>|-17.20|-0.5|
2|<1>|<=1+1>|1017|0.05|1.5|
3|<1>|< a,"b">|100000|
LEDGER 2
<record>|<subformat>|<CODE>|<FIELD_2>|
4|<2>|<12345678901234567890>|<ab>|
LEDGER T
<record>|<subformat>|<TOTAL>|
5|<T>|-17.15|
`)
}

func TestColumnsStayPutInEveryEncoding(t *testing.T) {
	o := newLedger(t)
	for _, name := range []string{"latin1", "ibm037", "ibm1047", "ibm1140", "ibm277"} {
		encoding, want := must(tape.EncodingNamed(name)), ledgerText
		if name == "ibm277" {
			want = strings.ReplaceAll(want, "}", "å") // the sign is the zone D, not the code page's brace
		}
		text := o.dump("B", "--encoding", name)
		o.equal(name, encoding.Decode([]byte(text)), want)
		o.equal(name+" bytes 11 to 16", encoding.Decode([]byte(text[10:16])), "001017")
		for _, kind := range []string{"aws", "tap"} {
			o.equal(name+" "+kind, o.feed(o.dump("B", "--as", kind, "--encoding", name), "tape", "read", "-"), want)
		}
	}
}

func TestRefusedDumpLeavesNothing(t *testing.T) {
	o := newLedger(t)
	o.contains(o.refuse(1, "", "dump", "B"), "--unverified")
	o.contains(o.refuse(2, "", "dump", "B", "--as", "csv", "--volume", "X"), "--volume does not go with")
	o.contains(o.refuse(2, "", "dump", "B", "--as", "aws", "--encoding", "utf-8"), "not one of the encodings")
	o.contains(o.refuse(2, "", "dump", "B", "b", "--force"), "named twice")
	o.contains(o.refuse(1, "", "dump", "B", "--force", "--as", "aws", "--block-size", "20"), "the longest record needs 35")

	kept := o.write("kept", "old")
	o.contains(o.refuse(1, "", "dump", "B", "--force", "-o", kept), "--overwrite")
	for _, kind := range []string{"text", "csv", "aws"} {
		args := []string{"dump", "B", "--force", "--as", kind, "--encoding", "ascii"}
		stdout, stderr, _ := o.call("", args...)
		o.equal("output", stdout, "")
		o.contains(stderr, "batch B: record 1, field TOWN: the encoding ascii has no 'Æ'")
		o.refuse(1, "", append(args, "-o", kept, "--overwrite")...)
	}
	o.equal("the file", string(must(os.ReadFile(kept))), "old")
	o.equal("files", fmt.Sprint(len(must(os.ReadDir(o.dir))), len(must(os.ReadDir(o.data())))), "2 1")
	if audit := o.run("audit", "B"); strings.Contains(audit, "dump") {
		t.Errorf("a refused dump is audited:\n%s", audit)
	}
}

func TestDumpIsAudited(t *testing.T) {
	o := newLedger(t)
	o.dump("B", "--subformat", "2")
	if audit := o.run("audit", "B"); !strings.Contains(audit, "only subformat 2: 1 record") || strings.Contains(audit, "dumped") {
		t.Errorf("after a dump of part of the batch:\n%s", audit)
	}
	path := filepath.Join(o.dir, "b.csv")
	o.dump("B", "-o", path)
	o.equal("the file", string(must(os.ReadFile(path))), ledgerCSV)
	audit := o.run("audit", "B")
	o.contains(audit, fmt.Sprintf("5 records as csv to %s, SHA-256 %x", path, sha256.Sum256([]byte(ledgerCSV))))
	o.contains(audit, "dumped")
}

func TestSeveralBatches(t *testing.T) {
	o := newLedger(t)
	o.feed("7<ENTER>Ribe<ENTER><ENTER>1<ENTER><ENTER>", "key", "C", "--format", "LEDGER", "--script", "-")
	csv := o.dump("B", "C", "--force", "--as", "csv")
	o.contains(csv, "batch,subformat,TOWN,")
	o.contains(csv, "B,T,,,,,,-17.15\nC,1,Ribe,7,0.01,,,\n")

	image := o.dump("B", "C", "--force", "--as", "aws", "--volume", "jan1", "--block-size", "60")
	list := strings.Join(strings.Fields(o.feed(image, "tape", "list", "-")), " ")
	for _, want := range []string{"AWSTAPE, volume JAN1", "VB 31 60 ibm037 4 5 2 C", "FB 27 54 ibm037 1 1"} {
		o.contains(list, want)
	}
	const ribe = "Ribe      000007000001     \n"
	o.equal("data set C", o.feed(image, "tape", "read", "-", "c"), ribe)
	o.contains(o.refuse(1, image, "tape", "read", "-", "3"), "no data set 3")
	stdout, stderr, _ := o.call(image[:300], "tape", "read", "-")
	o.equal("output", stdout, "")
	o.contains(stderr, "offset 264: the image is cut")

	bare := o.dump("B", "C", "--force", "--as", "tap", "--unlabelled")
	o.equal("unlabelled VB", o.feed(bare, "tape", "read", "-", "1", "--variable"), ledgerText)
	o.equal("unlabelled FB", o.feed(bare, "tape", "read", "-", "2", "--record-length", "27"), ribe)
}

func TestFieldNamedAsAKey(t *testing.T) {
	o := newOffice(t)
	o.feed("FORMAT K\nSUBFORMAT 1\nFIELD TOWN length=1 type=AN\nFIELD BATCH length=1 type=AN\n    END,\n", "trans", "-")
	o.feed("s<ENTER>b<ENTER>", "key", "B", "--format", "K", "--script", "-")
	o.equal("jsonl", o.dump("B", "--as", "jsonl"), `{"_batch":"B","record":1,"subformat":"1","TOWN":"s","BATCH":"b"}`+"\n")
	o.feed(o.dump("B", "--as", "csv", "--with-subformat"), "import", "C", "-", "--format", "K")
	o.equal("imported", o.dump("C"), "sb\n")
}

func TestLayout(t *testing.T) {
	o := newLedger(t)
	o.contains(o.run("layout", "ledger"), `LEDGER, subformat 1: 27 characters
FIELD   START  END  LENGTH  TYPE  DECIMALS  JUSTIFY  FILL
TOWN    1      10   10      AN    0         L        space
CODE    11     16   6       N     0         R        0
AMOUNT  17     22   6       SS    2         R        0
RATE    23     27   5       SN    1         R        space
`)
	o.contains(strings.Join(strings.Fields(o.run("layout", "ledger", "--as", "json", "--with-subformat", "--zoned")), ""),
		`{"name":"RATE","start":24,"length":5,"type":"SS","decimals":1,"justify":"R","fill":"0"}`)
	o.contains(o.run("layout", "ledger", "--as", "copybook"), `
           05  LEDGER-1-AMOUNT                 PIC S9(4)V9(2).
      *> Decimals: 1. Without --zoned, a minus may come first.
           05  LEDGER-1-RATE                   PIC X(5).
`)
	o.feed(strings.Replace(ledgerSheet, "length=10", "length=12", 1), "trans", "-", "--replace")
	o.contains(o.run("layout", "ledger"), "29 characters")
	o.contains(o.run("layout", "--batch", "B"), "27 characters")
}
