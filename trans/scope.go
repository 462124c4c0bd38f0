package trans

import (
	"cmp"
	"fmt"

	"keydisc/trans/internal/sheet"
	"keydisc/trans/internal/source"
)

// A Library holds what has been translated before, as source.
type Library interface {
	// Source returns the Item.Source of the latest version with an identifying
	// name, or "" if there is none. For a disc table its DISC TABLE line is enough.
	Source(name string) (string, error)
	// Names returns the whole names of one kind, for spelling hints.
	Names(kind Kind) ([]string, error)
}

// A scope finds a name in the sheets of this run, else in the library, else among the standard sheets.
type scope struct {
	library  Library
	report   *source.Report
	declared map[string]*sheet.Unit
	stored   map[string]*sheet.Unit // nil for a name that is not there
	err      error                  // the library's first
}

func newScope(library Library, report *source.Report) *scope {
	return &scope{library: library, report: report, declared: map[string]*sheet.Unit{}, stored: map[string]*sheet.Unit{}}
}

func (s *scope) declare(unit *sheet.Unit, replace bool) {
	name := unit.Name
	if name.Text == "" {
		return
	}
	if first := s.declared[name.Key()]; first != nil {
		s.report.Errorf(name.Pos, source.NameExists, "there is a %s %s already, at %s%s", first.Kind, first.Name.Text, first.Name.Pos, alike(name, first))
		return
	}
	s.declared[name.Key()] = unit
	switch old := s.findStored(name.Key()); {
	case old == nil:
	case old.Kind != unit.Kind:
		s.report.Errorf(name.Pos, source.NameExists, "the library has a %s %s%s; choose another name", old.Kind, old.Name.Text, alike(name, old))
	case !replace:
		s.report.Errorf(name.Pos, source.NameExists, "the library has a %s %s%s; --replace makes this its next version", old.Kind, old.Name.Text, alike(name, old))
	}
}

func alike(name source.Name, other *sheet.Unit) string {
	if name.Text == other.Name.Text {
		return ""
	}
	return ", and five characters identify a name"
}

// Find implements resolve.Library.
func (s *scope) Find(key string) *sheet.Unit {
	if unit := s.declared[key]; unit != nil {
		return unit
	}
	return s.findStored(key)
}

func (s *scope) findStored(key string) *sheet.Unit {
	if unit, sought := s.stored[key]; sought {
		return unit
	}
	var text string
	if s.library != nil && s.err == nil {
		text, s.err = s.library.Source(key)
	}
	if text = cmp.Or(text, standardSource(key)); text == "" {
		s.stored[key] = nil
		return nil
	}
	var report source.Report
	lines := source.Split(key, []byte(text), &report)
	units := sheet.Read(lines, &report)
	if report.Errors() > 0 || len(units) != 1 {
		s.err = cmp.Or(s.err, fmt.Errorf("the source of %s is damaged", key))
		return nil
	}
	label := fmt.Sprint(units[0].Kind, " ", units[0].Name.Text)
	for _, line := range lines {
		line.Sheet, line.Stored = label, true
	}
	s.stored[key] = units[0]
	return units[0]
}

// Names implements resolve.Library.
func (s *scope) Names(kind Kind) []string {
	var names []string
	if s.library != nil && s.err == nil {
		names, s.err = s.library.Names(kind)
	}
	for _, units := range []map[string]*sheet.Unit{s.declared, standardUnits()} {
		for _, unit := range units {
			if unit.Kind == kind {
				names = append(names, unit.Name.Text)
			}
		}
	}
	return names
}
