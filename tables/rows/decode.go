package rows

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// foreignRun is how many bytes above ASCII in a row rule out Windows-1252: western
// words hardly have so many, and words in other code pages have little else.
const foreignRun = 4

// A lineReader gives the lines of a text file in UTF-8, however they end.
type lineReader struct {
	scanner *bufio.Scanner
	line    int // the number of the line last given

	named      string // the encoding, if the user or a byte order mark gave one
	recoded    bool   // the scanner reads through a decoder
	firstUTF8  int    // the first line with a letter in UTF-8, or 0
	firstOther int    // the first line that was read as Windows-1252, or 0
}

func newLineReader(from *bufio.Reader, name string) (*lineReader, error) {
	start, _ := from.Peek(4) // an error comes again at the first read
	name, mark := markedEncoding(start, name)
	if _, err := from.Discard(mark); err != nil {
		return nil, err
	}
	lines := &lineReader{named: name}
	var decoded io.Reader = from
	if name != "" {
		code, err := htmlindex.Get(name)
		if err != nil || code == encoding.Replacement {
			return nil, fmt.Errorf("--encoding: %q is not known; try utf-8, utf-16le, windows-1252 or the like", name)
		}
		if lines.recoded = code != unicode.UTF8; lines.recoded {
			decoded = code.NewDecoder().Reader(from)
		}
	}
	lines.scanner = bufio.NewScanner(decoded)
	lines.scanner.Buffer(make([]byte, 64<<10), MaxRow+len("\r\n"))
	lines.scanner.Split(splitLine)
	return lines, nil
}

// markedEncoding returns the encoding that a file's first bytes show, or else
// the one asked for, and the length of the byte order mark.
func markedEncoding(start []byte, asked string) (name string, mark int) {
	switch {
	case bytes.HasPrefix(start, []byte("\xef\xbb\xbf")):
		return "utf-8", 3
	case bytes.HasPrefix(start, []byte("\xff\xfe")):
		return "utf-16le", 2
	case bytes.HasPrefix(start, []byte("\xfe\xff")):
		return "utf-16be", 2
	case asked != "" || len(start) < 4:
		return asked, 0
	case start[0] != 0 && start[1] == 0 && start[3] == 0:
		return "utf-16le", 0
	case start[0] == 0 && start[1] != 0 && start[2] == 0:
		return "utf-16be", 0
	}
	return "", 0
}

func splitLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func (r *lineReader) next() (string, error) {
	r.line++
	if r.scanner.Scan() {
		// After a failed read the scanner gives out what it has, which may be half a line.
		if err := r.scanner.Err(); err != nil {
			return "", err
		}
		return r.decode(r.scanner.Bytes())
	}
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return "", fmt.Errorf("line %d: the row is longer than %d bytes", r.line, MaxRow)
	case err != nil:
		return "", err
	}
	return "", io.EOF
}

func (r *lineReader) decode(line []byte) (string, error) {
	run, valid := longestHighRun(line), utf8.Valid(line)
	switch {
	case run == 0:
		return string(line), nil
	case r.named != "" && (!valid || r.recoded && bytes.ContainsRune(line, utf8.RuneError)):
		return "", fmt.Errorf("line %d: the text is not valid in the encoding %s: mend it, or name another --encoding", r.line, r.named)
	case valid:
		if r.firstUTF8 == 0 {
			r.firstUTF8 = r.line
		}
	default:
		decoded, err := charmap.Windows1252.NewDecoder().Bytes(line)
		if err != nil || run >= foreignRun || bytes.ContainsRune(decoded, utf8.RuneError) || hasUTF8Letter(line) {
			return "", fmt.Errorf("line %d: the text is neither UTF-8 nor Windows-1252: mend it, or name its --encoding", r.line)
		}
		if line = decoded; r.firstOther == 0 {
			r.firstOther = r.line
		}
	}
	if r.firstUTF8 > 0 && r.firstOther > 0 {
		return "", fmt.Errorf("line %d is in UTF-8 and line %d is not: save the file in one encoding, or name its --encoding",
			r.firstUTF8, r.firstOther)
	}
	return string(line), nil
}

func longestHighRun(line []byte) int {
	longest, run := 0, 0
	for _, b := range line {
		if run++; b < utf8.RuneSelf {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}

// hasUTF8Letter finds accented letters in UTF-8, which Windows-1252 would turn into Ã¸ and the like.
func hasUTF8Letter(line []byte) bool {
	return bytes.ContainsFunc(line, func(char rune) bool { return 'À' <= char && char <= 'ÿ' })
}
