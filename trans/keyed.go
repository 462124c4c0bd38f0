package trans

import (
	"errors"
	"fmt"
	"iter"
	"strings"

	"keydisc/format"
	"keydisc/format/player"
	"keydisc/tables"
	"keydisc/trans/internal/keyed"
	"keydisc/trans/internal/sheet"
	"keydisc/trans/internal/source"
)

// A Batch is a batch that should hold a coding sheet, as ReadBatch has read it.
type Batch struct{ keyed *keyed.Batch }

// ReadBatch reads a stored batch. open says that its keying has not ended.
func ReadBatch(name string, f *format.Format, open bool, records iter.Seq2[*player.Record, error]) (Batch, error) {
	read, err := keyed.Load(name, f, open, records)
	return Batch{read}, err
}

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
	return translate(options, readKeyed(under, batch, image, &report), &report)
}

// KeyedTable returns the table in a batch keyed under TABLE, without regard to
// any library. The error is a *Refusal.
func KeyedTable(batch Batch) (*tables.Table, error) {
	var report source.Report
	units := readKeyed(TABLE, batch, nil, &report)
	if report.Errors() > 0 {
		return nil, refusal(&report)
	}
	return units[0].Table, nil
}

func readKeyed(under StandardFormat, batch Batch, image *Batch, report *source.Report) []*sheet.Unit {
	if batch.keyed.Check(under, report); image != nil {
		image.keyed.Check(IMAGE, report)
	}
	if report.Errors() > 0 {
		return nil
	}
	if lines := batch.keyed.Lines(image.tags(), report); report.Errors() == 0 {
		return sheet.Read(lines, report)
	}
	return nil
}

func (b *Batch) tags() *keyed.Batch {
	if b == nil {
		return nil
	}
	return b.keyed
}

func checkListable(batch Batch, image *Batch) error {
	switch {
	case !batch.keyed.Standard():
		return fmt.Errorf("batch %s is no coding sheet: it was not keyed under FORM, IMAGE, SUBPR or TABLE", batch.keyed.Name)
	case image != nil && (batch.keyed.Under != FORM || image.keyed.Under != IMAGE):
		return errors.New("of two batches, the first must be keyed under FORM and the second under IMAGE")
	default:
		return nil
	}
}

// SheetOf writes a keyed coding sheet as a text sheet, mistakes and all. image, which
// may be nil, holds the tags of a FORM batch; it is refused if some would be left out.
func SheetOf(batch Batch, image *Batch) (string, error) {
	if err := checkListable(batch, image); err != nil {
		return "", err
	}
	var report source.Report
	lines := batch.keyed.Lines(image.tags(), &report)
	if image != nil && report.Errors() > 0 {
		return "", refusal(&report)
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line.Text + "\n")
	}
	return text.String(), nil
}

// ListingOf prints a keyed coding sheet, and then its image unless that is nil, in the columns of the guide's appendix IV.
func ListingOf(batch Batch, image *Batch) (string, error) {
	if err := checkListable(batch, image); err != nil {
		return "", err
	}
	if image != nil {
		return batch.keyed.Listing() + "\n" + image.keyed.Listing(), nil
	}
	return batch.keyed.Listing(), nil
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
