package trans

import (
	"os"
	"path/filepath"
	"testing"

	"keydisc/format"
)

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
