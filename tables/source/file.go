// Package source reads the entries of a disc table from a CSV file, a workbook or
// a tape, and puts them in the order in which the store can append them.
package source

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"keydisc/tables"
	"keydisc/tables/rows"
)

// Options say what is known of a table before its file is read.
type Options struct {
	Name               string
	Argument, Function Wanted
	Headings           Headings
}

// Wanted is what is asked of a column. The zero value leaves all to the file.
type Wanted struct {
	Typed   bool // Numeric is given
	Numeric bool
	Length  int // or 0 for the longest value's
}

// Set reads a type, N or AN, with perhaps a length after it, as in AN20. With String and Type it makes a flag.
func (w *Wanted) Set(text string) error {
	parts := wantedForm.FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return fmt.Errorf("want N or AN, and perhaps a length from 1 to %d, as in AN20", tables.MaxLength)
	}
	length, _ := strconv.Atoi(parts[2]) // none is 0
	*w = Wanted{Typed: true, Numeric: parts[1] == "N", Length: length}
	return nil
}

var wantedForm = regexp.MustCompile(`^(A?N)[ :]?([1-7]?[1-9]|[1-8]0)?$`)

// String is empty: such a flag has no default to show.
func (*Wanted) String() string { return "" }

// Type names the flag's value in help.
func (*Wanted) Type() string { return "type" }

// A File is the entries of a CSV file or worksheet, read and waiting on disc.
type File struct {
	Head  tables.Head
	Count int
	Notes []string // about rows that were passed over or in doubt

	worksheet string
	spooled   *spool // lines of argument, function and line number, parted by tabs
}

// FromRows reads all of a table that has arguments in its first column and any functions in its second.
func FromRows(table *rows.Table, options Options) (*File, error) {
	notes, err := skipHeadings(table, options.Headings)
	if err != nil {
		return nil, err
	}
	spooled, err := newSpool()
	if err != nil {
		return nil, err
	}
	file := &File{Notes: notes, worksheet: table.Name, spooled: spooled}
	if err := file.read(table, options); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

// Close releases the temporary file.
func (f *File) Close() { f.spooled.close() }

func (f *File) read(table *rows.Table, options Options) error {
	arguments, functions := column{Wanted: options.Argument}, column{Wanted: options.Function}
	for ; ; f.Count++ {
		row, err := table.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if last := len(row.Cells) - 1; last > 1 {
			return fmt.Errorf("%s: %q is past the two columns of a table, argument and function; remove the column, or put quotes around a value that holds the separator",
				row.Place(last), row.Cell(last).Text)
		}
		argument, err := arguments.take(table, row.Cell(0))
		if err == nil && argument == "" {
			err = errors.New("the argument is missing")
		}
		if err != nil {
			return fmt.Errorf("%s: %w", row.Place(0), err)
		}
		function, err := functions.take(table, row.Cell(1))
		if err != nil {
			return fmt.Errorf("%s: %w", row.Place(1), err)
		}
		f.spooled.add(argument + "\t" + function + "\t" + strconv.Itoa(row.Line))
	}
	if f.Count == 0 {
		return errors.New("the file has no entries")
	}
	// As numbers, the arguments 007 and 7 would be one, and a function would lose its zeros in a field.
	arguments.sawText = arguments.sawText || arguments.sawZeros && arguments.uneven
	functions.sawText = functions.sawText || functions.sawZeros
	f.Head = tables.Head{Name: options.Name, Argument: arguments.settle(), Function: functions.settle()}
	return nil
}

// A column learns its type and length from its values.
type column struct {
	Wanted
	longest  int
	uneven   bool // the values differ in length
	sawText  bool
	sawZeros bool // leading ones
}

// shortened matches a long number after a spreadsheet has dropped its last digits.
var shortened = regexp.MustCompile(`^\d[.,]\d+E\+\d\d$`)

func (c *column) take(table *rows.Table, cell rows.Cell) (string, error) {
	text := strings.TrimRight(cell.Text, " ")
	switch {
	case cell.Fault != "":
		return "", errors.New(cell.Fault)
	case c.Numeric, !c.Typed && shortened.MatchString(text):
		number, err := table.Number(cell, 0)
		if err != nil {
			return "", err
		}
		text = number.String()
	}
	if _, err := (tables.Column{Length: tables.MaxLength}).Store(text); err != nil {
		return "", err
	}
	length := utf8.RuneCountInString(text)
	c.sawText = c.sawText || !isDigits(text)
	c.sawZeros = c.sawZeros || length > 1 && text[0] == '0'
	c.uneven = c.uneven || c.longest > 0 && length != c.longest
	c.longest = max(c.longest, length)
	return text, nil
}

func (c *column) settle() tables.Column {
	settled := tables.Column{Numeric: c.Numeric || !c.Typed && !c.sawText, Length: c.Length}
	if c.Length == 0 {
		settled.Length = c.longest
	}
	if settled.Length == 0 {
		return tables.Column{}
	}
	return settled
}

// Entries gives the entries by rising argument, as Head stores them. It ends with
// an error at one that does not suit Head, or whose argument comes twice.
func (f *File) Entries() iter.Seq2[tables.Entry, error] {
	return func(yield func(tables.Entry, error) bool) {
		var before spooledEntry
		for line, err := range sorted(f.storedLines) {
			entry := parseSpooled(line)
			if err == nil && entry.Argument == before.Argument {
				err = fmt.Errorf("%s: the argument %q is on line %d too",
					f.place(max(entry.line, before.line)), f.Head.Argument.Bare(entry.Argument), min(entry.line, before.line))
			}
			if !yield(entry.Entry, err) || err != nil {
				return
			}
			before = entry
		}
	}
}

// storedLines gives the spooled lines with their values filled out, so that they sort by argument.
func (f *File) storedLines(yield func(string, error) bool) {
	lines, err := f.spooled.section(0)
	for err == nil && lines.Scan() {
		read := parseSpooled(lines.Text())
		var entry tables.Entry
		if entry, err = f.Head.Entry(read.Argument, read.Function); err != nil {
			err = fmt.Errorf("%s: %w", f.place(read.line), err)
		} else if !yield(entry.Argument+"\t"+entry.Function+"\t"+strconv.Itoa(read.line), nil) {
			return
		}
	}
	if err = errors.Join(err, lines.Err()); err != nil {
		yield("", err)
	}
}

func (f *File) place(line int) rows.Place { return rows.Place{Worksheet: f.worksheet, Line: line} }

type spooledEntry struct {
	tables.Entry
	line int
}

func parseSpooled(text string) (entry spooledEntry) {
	entry.Argument, text, _ = strings.Cut(text, "\t")
	entry.Function, text, _ = strings.Cut(text, "\t")
	entry.line, _ = strconv.Atoi(text) // read wrote it
	return entry
}
