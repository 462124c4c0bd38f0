package supervisor_test

import (
	"os"
	"strings"
	"testing"
)

const binsSheet = `TABLE BINS N 1
    1
DISC TABLE PARTS AN 2 N 1
    'P1' 7
SUBPROGRAM BINCHECK
    ALLOW BINS, END,
FORMAT STOCK
SUBFORMAT 1 'a part'
TAG 1,2,1 'Bin'
FIELD BIN at=1,2,5 length=1 min=1 type=N
    PERFORM BINCHECK,
FIELD PART length=2 min=2 type=AN
FIELD SIZE length=1 type=N kind=N display=Y
    SEARCH PART IN DISC PARTS GIVING SIZE AT END ALARM 'NO SUCH PART',
    END SUBFORMAT,
SUBFORMAT E
FIELD length=0
    END,
`

// ownItems lists the library but for its standard items, with single spaces.
func (o *office) ownItems() (listed string) {
	for line := range strings.Lines(o.run("library")) {
		if !strings.Contains(line, "standard") && !strings.HasPrefix(line, "NAME") {
			listed += strings.Join(strings.Fields(line), " ") + "\n"
		}
	}
	return listed
}

func TestTransStoresAllOrNothing(t *testing.T) {
	o := newOffice(t)
	good, bad := o.write("good.sheet", binsSheet), o.write("bad.sheet", "SUBPROGRAM S\n    ALLOW BIN, END,\n")
	o.equal("diagnostics", o.refuse(1, "", "trans", good, bad),
		bad+":2:11: error 24: undefined: there is no table BIN; did you mean BINS?\n      ALLOW BIN, END,\n            ^\n")
	o.run("trans", "--check", good)
	listing := o.run("trans", "--disassemble", good)
	o.contains(listing, "find-text-on-disc   PARTS")
	o.equal("library", o.ownItems(), "")

	o.run("trans", good)
	o.equal("stored bytecode", o.run("library", "show", "stock", "--disassemble"), listing)
	o.contains(o.refuse(1, "", "trans", good), "error 4: name already exists")
	o.run("trans", "--check", good)
}

func TestReplaceLeavesBatchesOnTheirVersion(t *testing.T) {
	o := newOffice(t)
	o.feed(binsSheet, "trans", "-")
	o.feed("1<ENTER>P1<ENTER>", "key", "OLD", "--format", "STOCK", "--script", "-")

	_, said, _ := o.call("TABLE BINS N 1\n    2\n", "trans", "--replace", "-")
	o.contains(said, "Format STOCK keeps the old BINS")
	o.feed(o.run("library", "show", "STOCK"), "trans", "--replace", "-")

	const keys = "2<ENTER>"
	o.equal("the old batch", o.feed(keys, "key", "OLD", "--script", "-"), "ERROR 2.1 not in table BINS\n")
	o.equal("a new batch", o.feed(keys, "key", "NEW", "--format", "STOCK", "--script", "-"), "")
	o.equal("the old table", o.run("library", "show", "BINS", "--version", "1"), "TABLE BINS N 1\n    1\n")
	o.equal("library", o.ownItems(), `BINCHECK subprogram 1 format STOCK
BINS table 2 subprogram BINCHECK
PARTS disc table 1 format STOCK, batch NEW, batch OLD
STOCK format 2 batch NEW, batch OLD (version 1)
`)
	o.contains(o.refuse(1, "", "library", "remove", "STOCK"), "format STOCK is needed by batch NEW, batch OLD")
}

func TestRemovingWhatIsNeededIsRefused(t *testing.T) {
	o := newOffice(t)
	o.feed(binsSheet, "trans", "-")
	before := o.ownItems()
	o.contains(o.refuse(1, "", "library", "remove", "STOCK", "BINS"), "table BINS is needed by subprogram BINCHECK")
	o.contains(o.refuse(1, "", "library", "remove", "PARTS"), "needed by format STOCK")
	o.contains(o.refuse(1, "", "library", "remove", "FORM"), "is standard")
	o.contains(o.refuse(1, "", "library", "remove", "STOCK", "NONE"), "nothing named NONE")
	o.equal("library", o.ownItems(), before)

	o.run("library", "remove", "bins", "parts", "bincheck", "stock")
	o.equal("library", o.ownItems(), "")
	o.contains(o.refuse(1, "", "key", "B", "--format", "STOCK", "--script", "-"), "there is no format STOCK")
	_, said, _ := o.call(binsSheet, "trans", "-")
	o.contains(said, "format STOCK, version 2")
}

func TestLibraryShow(t *testing.T) {
	o := newOffice(t)
	o.feed(binsSheet+"SUBPROGRAM BELL\n    NOTE \a, END,\n", "trans", "-")
	border := "+" + strings.Repeat("-", 80) + "+\n"
	o.equal("screens", o.run("library", "show", "STOCK", "--screen"), "STOCK, subformat 1 (a part), page 1\n"+border+
		"|"+strings.Repeat(" ", 80)+"|\n|Bin _ __ ."+strings.Repeat(" ", 70)+"|\n"+border+"\nSTOCK, subformat E: nothing is keyed\n")
	o.equal("disc table", o.run("library", "show", "PARTS"), "DISC TABLE PARTS AN 2 N 1\n    'P1' 7\n")
	o.equal("control character", o.run("library", "show", "BELL"), "SUBPROGRAM BELL\n    NOTE  , END,\n")
	o.contains(o.refuse(1, "", "library", "show", "STOCK", "--version", "2"), "no source of version 2")
}

func TestSheetGoesThroughKeyedBatches(t *testing.T) {
	o := newOffice(t)
	o.feed(binsSheet, "trans", "--as-batch", "s", "-")
	o.contains(o.refuse(1, binsSheet, "trans", "--as-batch", "s", "-"), "there is a batch S-BINS already")
	o.equal("library", o.ownItems(), "")

	o.run("trans", "table", "S-BINS")
	o.run("disct", "--batch", "S-PARTS")
	o.run("trans", "subpr", "S-BINCH")
	o.contains(o.refuse(1, "", "trans", "form", "S-IMAGE"), "batch S-IMAGE: error 3:")
	o.run("trans", "form", "S", "S-IMAGE")
	o.equal("source", o.run("library", "show", "STOCK"), o.run("list", "S", "S-IMAGE", "--sheet"))
	o.contains(o.run("list", "S", "--listing"), "1 002 001 0003 PART           2  2 AN   2 L\n")

	o.feed("1<ENTER>P1<ENTER>", "key", "B", "--format", "STOCK", "--script", "-")
	o.equal("records", o.run("list", "B"), "     1  1 |1|P1|7|\n")
	o.contains(o.refuse(1, "", "list", "B", "--sheet"), "no coding sheet")
}

func TestTryNeedsNoDataDirectory(t *testing.T) {
	o := newOffice(t)
	sheet := o.write("stock.sheet", binsSheet)
	o.equal("output", o.feed("2<ENTER><RESET>1<ENTER>P1<ENTER>", "try", sheet, "--script", "-"),
		"ERROR 1.1 not in table BINS\n     1  1 |1|P1|7|\n")
	o.contains(o.refuse(0, "1\n", "try", sheet, "--script", "-"), "record 1 is unfinished")
	o.contains(o.refuse(1, "", "try", sheet), "give the keys with --script")
	o.contains(o.refuse(2, "", "try", sheet, "--format", "NONE"), "STOCK")
	if _, err := os.Stat(o.data()); !os.IsNotExist(err) {
		t.Errorf("the data directory: %v", err)
	}
}
