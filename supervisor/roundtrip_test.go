package supervisor_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// randomField returns a field description, and a source of keys that it takes.
func randomField(random *rand.Rand, name string) (line string, keys func() string) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	length, kind, decimals := 2+random.IntN(18), pick("N", "SN", "SS", "AN"), 0
	if kind != "AN" && random.IntN(2) == 0 {
		decimals = random.IntN(min(length, 5))
	}
	line = fmt.Sprintf("FIELD %s length=%d type=%s justify=%s fill=%s", name, length, kind, pick("L", "R"), pick("space", "0", "*"))
	if decimals > 0 {
		line += fmt.Sprint(" decimals=", decimals)
	}
	return line + "\n", func() string {
		text, end := "", "<ENTER>"
		for range random.IntN(length) {
			if kind == "AN" {
				text += pick("a", "Ø", "名", "0", " ", "\u00a0", "*", "'", `"`, "=", "-", "@", ",", ";", "|", "&", "<LT>", "_", "x", "\\")
			} else {
				text += pick("0", "0", "1", "5", "9")
			}
		}
		if decimals > 0 { // a dump does not say how many zeros were keyed in 0.05
			text = strings.TrimLeft(text, "0")
		}
		if text != "" && random.IntN(2) == 0 && kind == "SN" {
			text = "-" + text
		} else if text != "" && random.IntN(2) == 0 && kind == "SS" {
			end = "<-ENTER>"
		}
		return text + end
	}
}

func TestRandomBatchesImportBack(t *testing.T) {
	o := newOffice(t)
	for seed := range uint64(20) {
		random, name := rand.New(rand.NewPCG(seed, 0)), fmt.Sprint("R", seed)
		sheet, subformats := "FORMAT "+name+"\n", make([][]func() string, 1+random.IntN(3))
		for s := range subformats {
			sheet += fmt.Sprintf("SUBFORMAT %d\nFIELD ID length=1 type=N\n", s+1) // so that no row is empty
			for f := range random.IntN(5) {
				line, keys := randomField(random, fmt.Sprint("F", f))
				sheet, subformats[s] = sheet+line, append(subformats[s], keys)
			}
			sheet += "    END SUBFORMAT,\n"
		}
		script := ""
		for range 30 {
			s := random.IntN(len(subformats))
			script += fmt.Sprintf("<SUBFORMAT %d>1<ENTER>", s+1)
			for _, keys := range subformats[s] {
				script += keys()
			}
		}
		o.feed(sheet+"SUBFORMAT E\nFIELD length=0\n    END,\n", "trans", "-")
		o.equal("messages", o.feed(script+"<SUBFORMAT E>", "key", name, "--format", name, "--script", "-"), "")
		for _, kind := range []string{"csv", "xlsx"} {
			o.feed(o.dump(name, "--as", kind), "import", name+kind, "-", "--format", name)
			o.equal(sheet+"through "+kind, o.dump(name+kind, "--with-subformat"), o.dump(name, "--with-subformat"))
		}
	}
}

func TestADuplicatedFieldDumpsAsItsOriginal(t *testing.T) {
	o := newOffice(t)
	for seed := range uint64(60) {
		random, name := rand.New(rand.NewPCG(seed, 1)), fmt.Sprint("D", seed)
		line, keys := randomField(random, "F")
		line = strings.TrimSpace(line) + " kind=D register=1"
		o.feed("FORMAT "+name+"\nSUBFORMAT 1\n"+line+"\n    END SUBFORMAT,\nSUBFORMAT E\nFIELD length=0\n    END,\n", "trans", "-")
		twice, duplicated := "", ""
		for range 20 {
			// An empty field leaves the register as it is, a minus zero loses its sign there, and spaces are not kept count of.
			if text := keys(); strings.Trim(text, "-0 <ENTR>") != "" && !strings.Contains(text, " ") {
				twice, duplicated = twice+text+text, duplicated+text+"<DUP>"
			}
		}
		o.feed(twice+"<SUBFORMAT E>", "key", name+"twice", "--format", name, "--script", "-")
		o.feed(duplicated+"<SUBFORMAT E>", "key", name, "--format", name, "--script", "-")
		o.equal(line, o.dump(name, "--as", "csv"), o.dump(name+"twice", "--as", "csv"))
	}
}
