package trans

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"io/fs"
	"sync"

	"keydisc/trans/internal/sheet"
	"keydisc/trans/internal/source"
)

//go:embed standard/*.sheet
var standardFiles embed.FS

func standardSheets() []Sheet {
	names, _ := fs.Glob(standardFiles, "standard/*.sheet") // embedded files cannot fail
	sheets := make([]Sheet, len(names))
	for i, name := range names {
		text, _ := standardFiles.ReadFile(name)
		sheets[i] = Sheet{Name: name, Text: text}
	}
	return sheets
}

// Standard translates what every library holds: FORM, IMAGE, SUBPR, TABLE and the ready subprograms.
func Standard() (*Result, error) { return Translate(Options{Replace: true}, standardSheets()...) }

// StandardEdition identifies the standard sheets of this release, without translating them.
func StandardEdition() string {
	hash := sha256.New()
	for _, s := range standardSheets() {
		hash.Write(s.Text)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// standardUnits are read once and shared, so they must not be resolved, which writes to them.
var standardUnits = sync.OnceValue(func() map[string]*sheet.Unit {
	var report source.Report
	units := map[string]*sheet.Unit{}
	for _, s := range standardSheets() {
		for _, unit := range sheet.Read(source.Split(s.Name, s.Text, &report), &report) {
			units[unit.Name.Key()] = unit
		}
	}
	return units
})

func standardSource(key string) string {
	if unit := standardUnits()[key]; unit != nil {
		return unit.Source()
	}
	return ""
}
