package supervisor_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"keydisc/batch/tape"
)

// needs skips a test whose outside program is absent.
func needs(t *testing.T, program, debianPackage string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed (Debian has it in %s)", program, debianPackage)
	}
}

// outside runs a program in the office's folder. The tape tools exit with 0 after
// most faults, so only their output counts.
func (o *office) outside(environment string, args ...string) string {
	o.Helper()
	command := exec.CommandContext(o.Context(), args[0], args[1:]...)
	var stderr strings.Builder
	command.Dir, command.Env, command.Stderr = o.dir, append(os.Environ(), strings.Fields(environment)...), &stderr
	stdout, err := command.Output()
	if err != nil {
		o.Fatalf("%v: %v\n%s%s", args, err, stdout, &stderr)
	}
	return string(stdout)
}

// newTapeLedger adds to the VB batch B the FB batch C, which fills several blocks.
func newTapeLedger(t *testing.T) *office {
	o := newLedger(t)
	file := "code,town,amount,rate\n"
	for i := range 25 {
		file += fmt.Sprintf("%d,Års [%d]|^,%d.%d0,-%d\n", i, i%10, 7*i-100, i%10, i)
	}
	o.feed(file, "import", "C", "-", "--format", "LEDGER")
	return o
}

func TestHerculesReadsLabelledTapes(t *testing.T) {
	needs(t, "hetget", "hercules")
	o := newTapeLedger(t)
	latin1 := must(tape.EncodingNamed("latin1"))
	for _, page := range []string{"037", "277", "1047"} {
		o.write("t.aws", o.dump("B", "C", "--as", "aws", "--encoding", "ibm"+page, "--block-size", "200"))
		for i, name := range []string{"B", "C"} {
			out, want := page+name, o.dump(name)
			if page == "277" {
				want = strings.ReplaceAll(want, "}", "å")
			}
			o.outside("HERCULES_CP=819/"+page, "hetget", "-a", "t.aws", out, strconv.Itoa(i+1))
			o.equal(out, latin1.Decode(must(os.ReadFile(filepath.Join(o.dir, out)))), want)
		}
	}
}

func TestMtdumpAcceptsTap(t *testing.T) {
	needs(t, "mtdump", "simh")
	o := newTapeLedger(t)
	o.write("t.tap", o.dump("B", "C", "--as", "tap", "--block-size", "200"))
	var seen []string
	for _, match := range regexp.MustCompile(`length = (\d+)|end of (tape file|logical tape)|(?i:invalid|error)`).FindAllStringSubmatch(o.outside("", "mtdump", "t.tap"), -1) {
		seen = append(seen, strings.NewReplacer("length = ", "", "end of tape file", "*").Replace(match[0]))
	}
	o.equal("blocks and marks", strings.Join(seen, " "), "80 80 80 * 138 * 80 80 * 80 80 * 189 189 189 108 * 80 80 * end of logical tape")
}

const sumProgram = `       IDENTIFICATION DIVISION.
       PROGRAM-ID. SUMS.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT DUMP ASSIGN "b.txt" ORGANIZATION LINE SEQUENTIAL.
       DATA DIVISION.
       FILE SECTION.
       FD  DUMP.
       COPY "ledger.cpy".
       WORKING-STORAGE SECTION.
       01  AMOUNTS PIC S9(7)V99 SIGN LEADING SEPARATE VALUE 0.
       01  RATES   PIC S9(7)V9  SIGN LEADING SEPARATE VALUE 0.
       01  STATED  PIC S9(7)V99 SIGN LEADING SEPARATE VALUE 0.
       PROCEDURE DIVISION.
           OPEN INPUT DUMP
           PERFORM FOREVER
               READ DUMP AT END EXIT PERFORM END-READ
               IF IS-LEDGER-1
                   ADD LEDGER-1-AMOUNT TO AMOUNTS
                   ADD LEDGER-1-RATE TO RATES
               END-IF
               IF IS-LEDGER-T ADD LEDGER-T-TOTAL TO STATED END-IF
           END-PERFORM
           CLOSE DUMP
           DISPLAY AMOUNTS " " STATED " " RATES
           STOP RUN.
`

func TestCOBOLSumsToTheBatchTotal(t *testing.T) {
	needs(t, "cobc", "gnucobol3")
	o := newLedger(t)
	o.write("ledger.cpy", o.run("layout", "LEDGER", "--as", "copybook", "--with-subformat", "--zoned"))
	o.write("b.txt", o.dump("B", "--encoding", "latin1", "--with-subformat", "--zoned"))
	o.write("sums.cob", sumProgram)
	o.outside("", "cobc", "-free", "-fsyntax-only", "sums.cob")
	o.outside("", "cobc", "-x", "-fsign=EBCDIC", "-debug", "sums.cob")
	o.equal("amounts, total and rates", o.outside("", "./sums"), "-0000017.15 -0000017.15 +0000001.0\n")
}
