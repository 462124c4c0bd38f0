package trans

import (
	"fmt"
	"strings"

	"keydisc/format/player"
	"keydisc/tables"
	"keydisc/trans/internal/keyed"
	"keydisc/trans/internal/sheet"
	"keydisc/trans/internal/source"
)

// A Batch is a stored batch that should hold a coding sheet.
type Batch = keyed.Source

// A StandardFormat is one of the formats under which coding sheets are keyed.
type StandardFormat = keyed.Standard

// The standard formats.
const (
	FORM  = keyed.Form
	IMAGE = keyed.Image
	SUBPR = keyed.Subpr
	TABLE = keyed.Table
)

// TranslateBatch is Translate for a batch keyed under FORM, SUBPR or TABLE.
// image, which may be nil, holds the tags of a FORM batch.
func TranslateBatch(options Options, under StandardFormat, batch Batch, image *Batch) (*Result, error) {
	var report source.Report
	units, err := readBatch(under, batch, image, &report)
	if err != nil {
		return nil, err
	}
	return translate(options, units, &report)
}

// KeyedTable returns the table in a batch keyed under TABLE, without regard to
// any library. The error is a *Refusal, unless the batch could not be read.
func KeyedTable(batch Batch) (*tables.Table, error) {
	var report source.Report
	units, err := readBatch(TABLE, batch, nil, &report)
	switch {
	case err != nil:
		return nil, err
	case report.Errors() > 0:
		return nil, refusal(&report)
	default:
		return units[0].Table, nil
	}
}

func readBatch(under StandardFormat, batch Batch, image *Batch, report *source.Report) ([]*sheet.Unit, error) {
	records, tags, err := load(batch, image)
	if err != nil {
		return nil, err
	}
	if records.Check(under, report); tags != nil {
		tags.Check(IMAGE, report)
	}
	if report.Errors() > 0 {
		return nil, refusal(report)
	}
	lines := records.Lines(tags, report)
	if report.Errors() > 0 {
		return nil, refusal(report)
	}
	return sheet.Read(lines, report), nil
}

func load(batch Batch, image *Batch) (records, tags *keyed.Batch, err error) {
	if records, err = keyed.Load(batch); err == nil && image != nil {
		tags, err = keyed.Load(*image)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case tags != nil && records.Under != FORM && records.Standard():
		return nil, nil, fmt.Errorf("only a batch keyed under FORM has an image, and %s is not", batch.Name)
	}
	return records, tags, nil
}

func notStandard(b *keyed.Batch) error {
	return fmt.Errorf("batch %s is no coding sheet: it was not keyed under FORM, IMAGE, SUBPR or TABLE", b.Name)
}

// SheetOf writes a keyed coding sheet as a text sheet, mistakes and all.
// image, which may be nil, holds the tags of a FORM batch.
func SheetOf(batch Batch, image *Batch) (string, error) {
	records, tags, err := load(batch, image)
	switch {
	case err != nil:
		return "", err
	case !records.Standard():
		return "", notStandard(records)
	}
	var report, ignored source.Report
	if tags != nil {
		// Tags that found no subformat would be left out unseen.
		if tags.Check(IMAGE, &report); report.Errors() == 0 {
			records.Lines(tags, &report)
		}
		if report.Errors() > 0 {
			return "", refusal(&report)
		}
	}
	var text strings.Builder
	for _, line := range records.Lines(tags, &ignored) {
		text.WriteString(line.Text + "\n")
	}
	return text.String(), nil
}

// ListingOf prints a keyed coding sheet in the columns of the guide's appendix IV.
func ListingOf(batch Batch) (string, error) {
	records, err := keyed.Load(batch)
	switch {
	case err != nil:
		return "", err
	case !records.Standard():
		return "", notStandard(records)
	}
	return records.Listing(), nil
}

// A Keying is a coding sheet that is ready to be keyed as a batch.
type Keying struct {
	Kind  Kind
	Name  string // identifying, of the format, subprogram or table
	Under StandardFormat
	Play  func(player.Keyboard) error // keys it into a new batch under that format
}

// Keyings turns a text sheet into what an operator would key. An IMAGE comes
// just after its FORM. Names are cut to five characters and long lines are
// rewrapped; # comments are dropped, and whatever else would be lost is refused.
func Keyings(library Library, text Sheet) ([]Keying, error) {
	var report source.Report
	units := readSheets([]Sheet{text}, &report)
	if _, err := translate(Options{Library: library, Replace: true}, units, &report); err != nil {
		return nil, err
	}
	var keyings []Keying
	for _, unit := range units {
		for _, b := range keyed.FromUnit(unit, &report) {
			keyings = append(keyings, Keying{Kind: unit.Kind, Name: unit.Name.Key(), Under: b.Under, Play: b.Play})
		}
	}
	if report.Errors() > 0 {
		return nil, refusal(&report)
	}
	return keyings, nil
}
