// Package xlsx streams the values out of a workbook.
//
// The row iterator of excelize will not do here: it hides whether a cell is a number,
// rounds numbers as they are shown, and takes damaged XML for the end of the sheet.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"
)

// The limits, in bytes. They keep a small file that unpacks to a huge one from filling memory.
const (
	MaxRow     = 1 << 20   // the text of one row
	maxFile    = 2 << 30   // the workbook, packed
	maxStrings = 512 << 20 // its shared strings, which are held in memory
	maxElement = 32 << 20  // the XML of one row or string, or of the styles
)

const maxSheets = 500

// A Workbook is an open xlsx file.
type Workbook struct {
	Sheets []*Sheet

	spool    *os.File
	archive  *zip.Reader
	strings  sharedStrings
	styles   []style
	from1904 bool
}

// Open copies a workbook to a temporary file, since a zip archive is read from its end.
func Open(from io.Reader) (*Workbook, error) {
	spool, err := os.CreateTemp("", "keydisc-*.xlsx")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(spool.Name()) // where an open file can be removed, not even a crash leaves it behind
	book := &Workbook{spool: spool}
	size, err := io.Copy(spool, io.LimitReader(from, maxFile+1))
	if err == nil && size > maxFile {
		err = fmt.Errorf("the workbook is larger than %d GiB: save it as CSV", maxFile>>30)
	} else if err == nil {
		if err = book.read(size); err != nil {
			err = fmt.Errorf("this cannot be read as an xlsx workbook: %w", err)
		}
	}
	if err != nil {
		return nil, errors.Join(err, book.Close())
	}
	return book, nil
}

// Close removes the temporary file.
func (w *Workbook) Close() error {
	defer os.Remove(w.spool.Name())
	return w.spool.Close()
}

func (w *Workbook) read(size int64) (err error) {
	if w.archive, err = zip.NewReader(w.spool, size); err != nil {
		return err
	}
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := unmarshal(w, "xl/workbook.xml", &book); err != nil {
		return err
	}
	if len(book.Sheets) > maxSheets {
		return fmt.Errorf("it has more than %d worksheets", maxSheets)
	}
	w.from1904 = book.Properties.From1904
	parts, err := w.readRelationships()
	for _, sheet := range book.Sheets {
		hidden := sheet.State != "" && sheet.State != "visible"
		w.Sheets = append(w.Sheets, &Sheet{Name: sheet.Name, Hidden: hidden, book: w, path: parts[sheet.ID]})
	}
	return err
}

// readRelationships loads the strings and the styles, and returns the path of each part by its id.
func (w *Workbook) readRelationships() (map[string]string, error) {
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := unmarshal(w, "xl/_rels/workbook.xml.rels", &links)
	parts := map[string]string{}
	for _, link := range links.All {
		target, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		parts[link.ID] = target
		switch kind := path.Base(link.Type); {
		case err != nil:
		case kind == "sharedStrings":
			err = w.readStrings(target)
		case kind == "styles":
			err = w.readStyles(target)
		}
	}
	return parts, err
}

// A part is one XML file of the archive.
type part struct {
	*xml.Decoder
	budget *io.LimitedReader // renewed at each row or string
}

func (w *Workbook) open(name string) (*part, error) {
	file, err := w.archive.Open(name)
	if err != nil {
		return nil, err
	}
	budget := &io.LimitedReader{R: file, N: maxElement}
	return &part{xml.NewDecoder(budget), budget}, nil
}

func unmarshal[T any](w *Workbook, name string, into *T) error {
	part, err := w.open(name)
	if err != nil {
		return err
	}
	if err := part.Decode(into); err != nil {
		return fmt.Errorf("%s: %s", name, err.Error()) // not wrapped: an empty part gives io.EOF
	}
	return nil
}

// seek returns the next element with one of the names, and io.EOF at the sound end of the part.
func (p *part) seek(names ...string) (xml.StartElement, error) {
	p.budget.N = maxElement
	for {
		token, err := p.Token()
		if err != nil {
			return xml.StartElement{}, err
		}
		if start, ok := token.(xml.StartElement); ok && slices.Contains(names, start.Name.Local) {
			return start, nil
		}
	}
}

// content reads to the end of a cell or string. It returns the text of its value
// elements, without phonetic hints, and whether it has a formula and a value.
func (p *part) content() (text string, formula, valued bool, err error) {
	var value []byte
	for depth, wanted := 1, false; depth > 0; {
		token, err := p.Token()
		if err != nil {
			return "", false, false, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			wanted = name == "v" || name == "t"
			formula, valued = formula || name == "f", valued || wanted
			if name != "rPh" {
				depth++
			} else if err := p.Skip(); err != nil {
				return "", false, false, err
			}
		case xml.EndElement:
			depth, wanted = depth-1, false
		case xml.CharData:
			if wanted {
				value = append(value, token...)
			}
		}
	}
	return string(value), formula, valued, nil
}

// sharedStrings keeps the strings end to end, which takes a third of the memory of a []string.
type sharedStrings struct {
	text strings.Builder
	ends []uint32
}

func (w *Workbook) readStrings(name string) error {
	part, err := w.open(name)
	if err != nil {
		return err
	}
	for {
		if _, err := part.seek("si"); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		text, _, _, err := part.content()
		if err != nil {
			return err
		}
		shared := &w.strings
		shared.text.WriteString(text)
		if shared.text.Len()+4*len(shared.ends) > maxStrings {
			return fmt.Errorf("it has more than %d MiB of text: save it as CSV", maxStrings>>20)
		}
		shared.ends = append(shared.ends, uint32(shared.text.Len()))
	}
}

func (s *sharedStrings) at(index int) (text string, found bool) {
	if index < 0 || index >= len(s.ends) {
		return "", false
	}
	var start uint32
	if index > 0 {
		start = s.ends[index-1]
	}
	return s.text.String()[start:s.ends[index]], true
}
