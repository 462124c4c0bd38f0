package trans

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"keydisc/format"
)

func mustTranslate(t testing.TB, text string) *Result {
	t.Helper()
	result, err := Translate(Options{Replace: true}, Sheet{Name: "t.sheet", Text: []byte(text)})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// A shelf is a library in memory.
type shelf []Item

func (s shelf) Source(name string) (string, error) {
	if at := slices.IndexFunc(s, func(item Item) bool { return format.Identify(item.Name) == name }); at >= 0 {
		return s[at].Source, nil
	}
	return "", nil
}

func (s shelf) Names(kind Kind) (names []string, err error) {
	for _, item := range s {
		if item.Kind == kind {
			names = append(names, item.Name)
		}
	}
	return names, nil
}

func TestShippedSheetsTranslateCleanly(t *testing.T) {
	sheets := standardSheets()
	paths, err := filepath.Glob("../examples/*.sheet")
	if err != nil || len(paths) == 0 {
		t.Fatalf("examples: %v, %v", paths, err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		sheets = append(sheets, Sheet{Name: path, Text: text})
	}
	result, err := Translate(Options{Replace: true}, sheets...)
	if err != nil {
		t.Fatal(err)
	}
	if result.Warnings != "" {
		t.Error(result.Warnings)
	}
	for _, f := range result.Formats() {
		encoded, _ := f.MarshalBinary()
		loaded, err := format.Load(encoded)
		if err != nil {
			t.Fatalf("%s: %v", f.Name, err)
		}
		if loaded.Disassemble() != f.Disassemble() {
			t.Errorf("%s loads as another format", f.Name)
		}
	}
}

func TestSheetAsEditorsSaveIt(t *testing.T) {
	data, err := os.ReadFile("testdata/awkward.sheet")
	if err != nil {
		t.Fatal(err)
	}
	clean := string(data)
	in := func(code encoding.Encoding) string {
		encoded, err := code.NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	parts := strings.Split(clean, "'")
	for i := 0; i < len(parts); i += 2 {
		parts[i] = strings.ToLower(parts[i])
	}
	want, _ := mustTranslate(t, clean).Formats()[0].MarshalBinary()
	for name, text := range map[string]string{
		"byte order mark":    in(unicode.UTF8BOM),
		"UTF-16 LE":          in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 BE":          in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"unmarked UTF-16 LE": in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"unmarked UTF-16 BE": in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":       in(charmap.Windows1252),
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"tabs":               strings.NewReplacer("    ", "\t", " length", "\tlength").Replace(clean),
		"no-break spaces":    strings.ReplaceAll(clean, "    ", "\u00a0\u00a0"),
		"trailing blanks":    strings.ReplaceAll(clean, "\n", " \t\n"),
		"no last line end":   strings.TrimSpace(clean),
		"Ctrl-Z":             clean + "\x1a",
		"decomposed":         norm.NFD.String(clean),
		"lower case":         strings.Join(parts, "'"),
	} {
		if got, _ := mustTranslate(t, text).Formats()[0].MarshalBinary(); !bytes.Equal(got, want) {
			t.Errorf("%s gives another format", name)
		}
	}
}

func TestWhatIsNoSheetIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "has no FORMAT",
		strings.Repeat("\n", 500_001): "at most 500000 lines",
		wrapped("FIELD length=0\n " + strings.Repeat("(", 100_001) + "\n"): "at most 100000 symbols",
		"PK\x03\x04\x00\x00":                 "not a text sheet",
		"# Æ\n# \xc6\n":                      ":2:3: error 22: illegal symbol: the file mixes UTF-8",
		"\x1b[1mFORMAT T\n\x1b[0m":           "escape code",
		"\xff\xfeF\x00O":                     "damaged UTF-16",
		"# \x81\n":                           "neither",
		strings.Repeat("#", MaxSheetBytes+1): "at most 4 MiB",
	} {
		if got := diagnose(t, text); !strings.Contains(got, want) || strings.Count(got, ": error ") != 1 {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLayoutAndOutputPositions(t *testing.T) {
	fields := mustTranslate(t, wrapped(`FIELD length=10 type=N
FIELD length=0
FIELD length=69 type=N kind=N out=0
FIELD length=1 type=N
FIELD at=1,21,70 length=5 type=N
FIELD length=6 type=N
`)).Items[0].Format.Subformats[0].Fields
	var got [][4]int
	for _, field := range fields {
		got = append(got, [4]int{field.At.Page, field.At.Line, field.At.Position, field.Out})
	}
	want := [][4]int{{1, 1, 1, 1}, {}, {1, 1, 12, 0}, {1, 2, 1, 2}, {1, 21, 70, 3}, {2, 1, 1, 4}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestTranslatingAgainstALibrary(t *testing.T) {
	const subprogram = "# Its comment.\nSUBPROGRAM CHECKS\n    ALLOW CODES, ALARM 'A', ALARM 'B', END,\n"
	library := shelf(mustTranslate(t, "TABLE CODES N 1\n    1\n# A stray comment.\n\n"+subprogram).Items)
	if got := library[1].Source; got != subprogram {
		t.Errorf("the source kept is %q", got)
	}
	translate := func(replace bool, text string) (*Result, error) {
		return Translate(Options{Library: library, Replace: replace}, Sheet{Name: "t.sheet", Text: []byte(text)})
	}

	result, err := translate(false, wrapped("FIELD A length=1 type=N\n    PERFORM CHECK,\n"))
	if err != nil || result.Warnings != "" {
		t.Fatal(said(t, result, err))
	}
	if item := result.Items[0]; !slices.Equal(item.Uses, []string{"CHECK"}) || item.Format.Pool.Tables[0].Name != "CODES" {
		t.Errorf("the format uses %v and has %v", item.Uses, item.Format.Pool.Tables)
	}

	for _, c := range []struct {
		replace    bool
		text, want string
	}{
		{false, "TABLE CODES N 2\n", "--replace makes this its next version"},
		{true, "SUBPROGRAM CODES\n    END,\n", "choose another name"},
		{false, "SUBPROGRAM S\n    PERFORM CHEKS, END,\n", "did you mean CHECKS?"},
	} {
		if _, err := translate(c.replace, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.text, err, c.want)
		}
	}
}

type brokenLibrary struct{ shelf }

func (brokenLibrary) Source(string) (string, error) { return "", os.ErrClosed }

func TestUnreadableLibraryIsNoRefusal(t *testing.T) {
	_, err := Translate(Options{Library: brokenLibrary{}}, Sheet{Name: "t.sheet", Text: []byte("TABLE T N 1\n")})
	if !errors.Is(err, os.ErrClosed) {
		t.Errorf("got %v", err)
	}
}
