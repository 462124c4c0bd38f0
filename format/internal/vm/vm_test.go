package vm_test

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"math/big"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"keydisc/format"
	"keydisc/format/internal/vm"
	"keydisc/format/player"
	"keydisc/tables"
	"keydisc/trans"
)

// TestMain seeds the property tests, unless -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1976"); err != nil {
		panic(err)
	}
	m.Run()
}

var firstField = regexp.MustCompile(`(?m)^FIELD`)

// translate makes a sheet's fields into subformat 1 of a format, unless it has one.
func translate(t rapid.TB, sheet string) (*format.Format, tables.InMemory) {
	t.Helper()
	if !strings.Contains(sheet, "FORMAT T\n") {
		at := firstField.FindStringIndex(sheet)[0]
		sheet = sheet[:at] + "FORMAT T\nSUBFORMAT 1\n" + sheet[at:] + "\n END SUBFORMAT,\nSUBFORMAT E\nFIELD length=0\n END,\n"
	}
	result, err := trans.Translate(trans.Options{}, trans.Sheet{Name: "t.sheet", Text: []byte(sheet)})
	if err != nil {
		t.Fatal(err)
	}
	encoded, _ := result.Formats()[0].MarshalBinary()
	f, err := format.Load(encoded)
	if err != nil {
		t.Fatal(err)
	}
	return f, result.Disc()
}

type example struct{ name, sheet, keys, messages, records string }

// readExamples reads testdata/programs.txt. After === and a name come a sheet,
// then > keys with | for ENTER, < every message, and = every record, if any is given.
func readExamples(t testing.TB) (examples []example) {
	data, err := os.ReadFile("testdata/programs.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, block := range strings.Split(string(data), "\n=== ")[1:] {
		var e example
		e.name, block, _ = strings.Cut(block, "\n")
		for line := range strings.Lines(block) {
			if part := map[byte]*string{'>': &e.keys, '<': &e.messages, '=': &e.records}[line[0]]; part != nil {
				*part += line[2:]
			} else {
				e.sheet += line
			}
		}
		examples = append(examples, e)
	}
	return examples
}

func TestPrograms(t *testing.T) {
	for _, e := range readExamples(t) {
		t.Run(e.name, func(t *testing.T) {
			f, disc := translate(t, e.sheet)
			script, err := player.ParseScript(strings.ReplaceAll(e.keys, "|", "<ENTER>"))
			if err != nil {
				t.Fatal(err)
			}
			var memory player.Memory
			var messages, records strings.Builder
			p, opening, err := player.Open(player.Config{Format: f, Disc: disc, Store: &memory})
			if err == nil {
				err = script.Run(p, opening, &messages)
			}
			if err != nil {
				t.Fatal(err)
			}
			for _, record := range memory.Records() {
				for _, entry := range record.Fields {
					records.WriteString("|" + entry.Text)
				}
				records.WriteString("|\n")
			}
			if diff := cmp.Diff(e.messages, messages.String()); diff != "" {
				t.Error(diff)
			}
			if diff := cmp.Diff(e.records, records.String()); diff != "" && e.records != "" {
				t.Error(diff)
			}
		})
	}
}

// edgy draws numbers on and around the limits of int32 and int64.
var edgy = rapid.Custom(func(t *rapid.T) *big.Int {
	n := big.NewInt(rapid.SampledFrom([]int64{0, 1, 7, math.MaxInt32, 3037000500, 1 << 32, 1 << 62, 1e18, math.MaxInt64}).Draw(t, "edge"))
	n.Mul(n, big.NewInt(rapid.SampledFrom([]int64{1, -1, 1, -1, 10, math.MinInt64}).Draw(t, "scale")))
	return n.Add(n, big.NewInt(rapid.Int64Range(-2, 2).Draw(t, "offset")))
})

func TestArithmeticIsExact(t *testing.T) {
	operators := map[string]func(z, a, b *big.Int) *big.Int{
		"+": (*big.Int).Add, "-": (*big.Int).Sub, "*": (*big.Int).Mul, "/": (*big.Int).Quo, "MOD": (*big.Int).Rem,
	}
	for operator, exact := range operators {
		f, _ := translate(t, "FIELD A length=80 type=SN\nFIELD B length=80 type=SN\nFIELD C length=80 type=SN kind=N\n"+
			fmt.Sprintf(" COMPUTE C = -(A %s B), IF A < B THEN DISPLAY 'LESS',", operator))
		m := vm.New(f, nil)
		// A small constant on the right has an instruction of its own.
		withSeven, _ := translate(t, "FIELD A length=80 type=SN\nFIELD C length=80 type=SN kind=N\n COMPUTE C = A "+operator+" 7,")
		rapid.Check(t, func(t *rapid.T) {
			for range 20 {
				a, b := edgy.Draw(t, "a"), edgy.Draw(t, "b")
				cells := []vm.Cell{{Text: fmt.Sprintf("%80d", a)}, {Text: fmt.Sprintf("%80d", b)}, {}}
				pair := []vm.Cell{cells[0], {}}
				if _, err := vm.New(withSeven, nil).Run(0, pair, 1); err != nil || pair[1].Text != fmt.Sprintf("%80d", exact(new(big.Int), a, big.NewInt(7))) {
					t.Fatalf("%d %s 7 gives %s, %v", a, operator, pair[1].Text, err)
				}
				outcome, err := m.Run(0, cells, 2)
				if b.Sign() == 0 && (operator == "/" || operator == "MOD") {
					if err == nil {
						t.Fatalf("%d %s 0 gives %s", a, operator, cells[2].Text)
					}
					continue
				}
				want := new(big.Int).Neg(exact(new(big.Int), a, b))
				if err != nil || strings.TrimSpace(cells[2].Text) != want.String() || len(outcome.Displays) != max(0, b.Cmp(a)) {
					t.Fatalf("-(%d %s %d) gives %s, %v, %v; want %d", a, operator, b, cells[2].Text, outcome.Displays, err, want)
				}
			}
		})
	}
}

// condition draws a condition on the digits of A, and works out whether it holds.
func condition(t *rapid.T, digits string, depth int) (text string, holds bool) {
	if depth == 0 || rapid.IntRange(0, 3).Draw(t, "leaf") == 0 {
		at := rapid.IntRange(0, len(digits)-1).Draw(t, "position")
		return fmt.Sprintf("A(%d) = 1", at+1), digits[at] == '1'
	}
	// A list of alternatives for each part of an AND, since OR binds tighter.
	var parts []string
	holds = true
	for range rapid.IntRange(1, 3).Draw(t, "parts") {
		alternatives, some := []string(nil), false
		for range rapid.IntRange(1, 3).Draw(t, "alternatives") {
			inner, value := condition(t, digits, depth-1)
			not := rapid.SampledFrom([]string{"", "NOT "}).Draw(t, "not")
			alternatives, some = append(alternatives, not+"("+inner+")"), some || value == (not == "")
		}
		parts, holds = append(parts, strings.Join(alternatives, " OR ")), holds && some
	}
	return strings.Join(parts, " AND "), holds
}

func TestCompoundConditions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		digits := rapid.StringMatching(`[01]{4}`).Draw(t, "digits")
		text, holds := condition(t, digits, 3)
		f, _ := translate(t, "FIELD A length=4 type=N\n IF "+text+" THEN DISPLAY 'true' ELSE DISPLAY 'false',")
		if outcome, err := vm.New(f, nil).Run(0, []vm.Cell{{Text: digits}}, 0); err != nil || outcome.Displays[0] != fmt.Sprint(holds) {
			t.Fatalf("%s gives %v, %v", text, outcome.Displays, err)
		}
	})
}

func TestErrorUndoesEverything(t *testing.T) {
	f, _ := translate(t, `FIELD A length=1 type=N
 DEFINE X01 30, DEFINE X02 2, DEFINE X03 1, COMPUTE X01 = 99999999999999999999, MOVE 'AB' TO X02,
FIELD B length=2 type=AN kind=N
 COMPUTE X01 = X01 + 1, COMPUTE X01(1) = 1, COMPUTE X02 = 1, MOVE 'C' TO X03, MOVE 'D' TO B,
 SET A VALID, SET B INVALID, DISPLAY 'SEEN', ALARM 'NO  ',`)
	m, cells := vm.New(f, nil), []vm.Cell{{Text: "1", Invalid: true}, {Text: "  "}}
	if _, err := m.Run(0, cells, 0); err != nil {
		t.Fatal(err)
	}
	picture, before := m.AppendPicture(nil), slices.Clone(cells)
	outcome, err := m.Run(0, cells, 1)
	if err == nil || err.Error() != "NO" || !slices.Equal(outcome.Displays, []string{"SEEN"}) {
		t.Errorf("got %v and %q", err, outcome.Displays)
	}
	if !bytes.Equal(m.AppendPicture(nil), picture) || !slices.Equal(cells, before) {
		t.Errorf("the cells are %v and the registers %q", cells, m.AppendPicture(nil))
	}
}

func TestPictureKeepsWhatWasFill(t *testing.T) {
	f, _ := translate(t, "FIELD A length=4 type=N fill=0 kind=I register=1")
	m, other := vm.New(f, nil), vm.New(f, nil)
	if _, err := m.Run(0, []vm.Cell{{Text: "0007", Keyed: 2}}, 0); err != nil {
		t.Fatal(err)
	}
	const want = "\x01\x80\x02\x04\x0e"
	if got := m.AppendPicture(nil); string(got) != want || other.Restore(got) != nil || other.Restore(got[:3]) == nil {
		t.Fatalf("got %q", got)
	}
	if text, _, err := other.Duplicate(&f.Subformats[0].Fields[0]); text != "08" || err != nil {
		t.Errorf("DUP gives %q, %v", text, err)
	}
}

func TestPicture(t *testing.T) {
	f, _ := translate(t, `FIELD A length=3 type=N kind=D register=1
 DEFINE X02 30, DEFINE X03 9, DEFINE X04 2, DEFINE X09 1, COMPUTE X02 = -99999999999999999999, MOVE 'Æ' TO X03, COMPUTE X09 = -1,`)
	m := vm.New(f, nil)
	if _, err := m.Run(0, []vm.Cell{{Text: " 07"}}, 0); err != nil {
		t.Fatal(err)
	}
	// Pictures are stored, so these bytes must stay readable.
	const want = "\x01\x00\x02\x0e" + "\x02\x01\x01\x15-99999999999999999999" + "\x03\x02\x02Æ" + "\x09\x00\x01\x01"
	if got := m.AppendPicture(nil); string(got) != want {
		t.Fatalf("got %q", got)
	}
	other := vm.New(f, nil)
	if err := other.Restore([]byte(want)); err != nil {
		t.Fatal(err)
	}
	if text, _, err := other.Duplicate(&f.Subformats[0].Fields[0]); text != "07" || err != nil {
		t.Errorf("DUP gives %q, %v", text, err)
	}
	for _, damaged := range []string{
		want[:len(want)-1], want + want, "\x05\x00\x01\x02", "\x63\x00\x01\x02", "\x09\x00\x01\x14", "\x04\x02\x03abc", "\x04\x02\x01\x1b", "\x04\x07\x01\x011",
	} {
		if err := other.Restore([]byte(damaged)); err == nil || string(other.AppendPicture(nil)) != want {
			t.Errorf("%q: %v", damaged, err)
		}
	}
	if err := other.Restore(nil); err != nil || len(other.AppendPicture(nil)) > 0 {
		t.Errorf("the start of a batch: %v", err)
	}
}

func TestChangedDiscTableIsAnError(t *testing.T) {
	f, _ := translate(t, "DISC TABLE D N 1 N 1\nFIELD A length=1 type=N\n DEFINE X01 1, SEARCH A IN DISC D GIVING X01 AT END NOTE,")
	digit, letter := tables.Column{Numeric: true, Length: 1}, tables.Column{Length: 1}
	for _, head := range []tables.Head{{Argument: letter, Function: digit}, {Argument: digit, Function: letter}, {Argument: digit}} {
		disc := tables.InMemory{"D": {Head: head, Entries: []tables.Entry{{Argument: "1", Function: "1"}}}}
		if _, err := vm.New(f, disc).Run(0, []vm.Cell{{Text: "1"}}, 0); err == nil || !strings.Contains(err.Error(), "no longer has the types") {
			t.Errorf("%v: %v", head, err)
		}
	}
}

const checkDigit = `TABLE BANKS N 2 N 4
 40 1234
FIELD CVR length=8 min=8 type=N kind=D register=3
 DEFINE X01 9, DEFINE X02 4, COMPUTE X01 = (X01 + CVR) MOD 1000, SET CVR VALID,
 SEARCH 40 IN BANKS GIVING X02 AT END ALARM 'NO BANK',
 IF (CVR(1)*2 + CVR(2)*7 + CVR(3)*6 + CVR(4)*5 + CVR(5)*4 + CVR(6)*3 + CVR(7)*2 + CVR(8)) MOD 11 <> 0
 THEN ALARM 'WRONG CHECK DIGIT',
 COMPUTE X90 = 79927398713, PERFORM KDLUHN, LIMIT 1 99999999,`

func TestSmallNumbersAllocateNothing(t *testing.T) {
	f, _ := translate(t, checkDigit)
	m := vm.New(f, nil)
	for number, right := range map[string]bool{"13585628": true, "13585629": false} {
		cells := []vm.Cell{{Text: number}}
		allocations := testing.AllocsPerRun(10, func() {
			if _, err := m.Run(0, cells, 0); (err == nil) != right {
				t.Fatalf("%s: %v", number, err)
			}
		})
		if allocations > 0 {
			t.Errorf("%s: %v allocations", number, allocations)
		}
	}
}

// BenchmarkCheckDigit runs a modulus 11 check as a field program, and in Go as the floor.
func BenchmarkCheckDigit(b *testing.B) {
	f, _ := translate(b, `FIELD N length=8 type=N
 IF (N(1)*2 + N(2)*7 + N(3)*6 + N(4)*5 + N(5)*4 + N(6)*3 + N(7)*2 + N(8)) MOD 11 <> 0 THEN ALARM 'WRONG',`)
	m, cells := vm.New(f, nil), []vm.Cell{{Text: "13585628"}}
	b.Run("machine", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if _, err := m.Run(0, cells, 0); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("go", func(b *testing.B) {
		for b.Loop() {
			sum := 0
			for i, weight := range [...]int{2, 7, 6, 5, 4, 3, 2, 1} {
				sum += weight * int(cells[0].Text[i]-'0')
			}
			if sum%11 != 0 {
				b.Fatal(sum)
			}
		}
	})
}

// FuzzLoader wants whatever passes the verifier to be safe to list and to run.
func FuzzLoader(f *testing.F) {
	for _, e := range readExamples(f) {
		if translated, _ := translate(f, e.sheet); !strings.Contains(e.name, "million") {
			encoded, _ := translated.MarshalBinary()
			f.Add(encoded, "12", []byte("\x01\x00\x01\x02"))
		}
	}
	f.Fuzz(func(t *testing.T, encoded []byte, keyed string, picture []byte) {
		loaded, err := format.Load(encoded)
		if err != nil {
			return
		}
		loaded.Disassemble()
		m := vm.New(loaded, nil)
		_ = m.Restore(picture)
		for s, subformat := range loaded.Subformats {
			cells := make([]vm.Cell, len(subformat.Fields))
			for i := range subformat.Fields {
				field := &subformat.Fields[i]
				_, _, _ = m.Duplicate(field)
				cells[i].Text = field.Store(tables.Cut(format.Printable(keyed), field.Length), false)
				before := m.AppendPicture(nil)
				if _, err := m.Run(s, cells, i); err != nil && !bytes.Equal(m.AppendPicture(nil), before) {
					t.Fatalf("%v left the registers changed", err)
				}
			}
		}
		if err := m.Restore(m.AppendPicture(nil)); err != nil {
			t.Fatal(err)
		}
	})
}
