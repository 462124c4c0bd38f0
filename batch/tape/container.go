// Package tape writes and reads images of magnetic tapes, in the AWSTAPE and SIMH
// containers, with IBM standard labels or none.
package tape

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// A Container is the way an image frames a tape's blocks and tape marks.
type Container uint8

// The containers.
const (
	// AWS puts six bytes before each chunk of a block: its length, the previous chunk's length, and flags.
	AWS Container = iota
	// SIMH puts a block's length before and after it, and pads it to an even length.
	SIMH
)

// String returns the container's usual name.
func (c Container) String() string { return [...]string{"AWSTAPE", "SIMH .tap"}[c] }

const (
	awsFirst      = 0x80
	awsMark       = 0x40
	awsLast       = 0x20
	awsCompressed = 0x03

	simhGap = 0xFFFFFFFE
	simhEnd = 0xFFFFFFFF
	simhBad = 1 << 31

	// longestRead is the longest block that is read, so that a damaged length cannot fill memory.
	longestRead = 1 << 20
)

type blockWriter struct {
	*bufio.Writer
	container Container
	previous  int
}

// block writes a block, or a tape mark if data is empty.
func (w *blockWriter) block(data []byte) error {
	var before, after []byte
	switch w.container {
	case AWS:
		flags := byte(awsFirst | awsLast)
		if len(data) == 0 {
			flags = awsMark
		}
		before = binary.LittleEndian.AppendUint16(nil, uint16(len(data)))
		before = append(binary.LittleEndian.AppendUint16(before, uint16(w.previous)), flags, 0)
		w.previous = len(data)
	case SIMH:
		if before = binary.LittleEndian.AppendUint32(nil, uint32(len(data))); len(data) > 0 {
			after = append(make([]byte, len(data)%2), before...)
		}
	}
	for _, part := range [][]byte{before, data, after} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// A DamageError says where an image is cut or damaged.
type DamageError struct {
	Offset int64 // of the block's frame, in bytes from the start of the image
	Cause  string
}

func (e *DamageError) Error() string { return fmt.Sprintf("offset %d: %s", e.Offset, e.Cause) }

type blockReader struct {
	from      *bufio.Reader
	container Container
	offset    int64 // of the next byte
	start     int64 // of the block being read
	previous  int
}

func newBlockReader(from io.Reader) *blockReader {
	r := &blockReader{from: bufio.NewReader(from), container: SIMH}
	head, _ := r.from.Peek(76) // an error comes again at the first read
	if len(head) < 6 || head[2]|head[3]|head[5] != 0 {
		return r
	}
	// A SIMH tape mark before a block of 64 bytes starts just as an AWS tape mark does.
	lookalike := len(head) == 76 && bytes.Equal(head[4:8], head[72:]) && head[6]|head[7] == 0
	if head[4]&^(awsLast|awsCompressed) == awsFirst || head[0]|head[1] == 0 && head[4] == awsMark && !lookalike {
		r.container = AWS
	}
	return r
}

func (r *blockReader) damage(cause string, args ...any) error {
	return &DamageError{r.start, fmt.Sprintf(cause, args...)}
}

// next returns a block, or nothing for a tape mark. A sound tape says where it ends,
// so the end of the image is an error here.
func (r *blockReader) next() ([]byte, error) {
	r.start = r.offset
	if r.container == AWS {
		return r.nextAWS()
	}
	return r.nextSIMH()
}

func (r *blockReader) take(count int) ([]byte, error) {
	data := make([]byte, count)
	got, err := io.ReadFull(r.from, data)
	r.offset += int64(got)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, r.damage("the image is cut: it ends at byte %d, before the closing tape marks", r.offset)
	}
	return data, err
}

func (r *blockReader) nextAWS() ([]byte, error) {
	var block []byte
	for first := true; len(block) <= longestRead; first = false {
		head, err := r.take(6)
		if err != nil {
			return nil, err
		}
		length, previous, flags := int(binary.LittleEndian.Uint16(head)), int(binary.LittleEndian.Uint16(head[2:])), head[4]
		if previous != r.previous {
			return nil, r.damage("the chunk before is said to have %d bytes, but had %d", previous, r.previous)
		}
		r.previous = length
		switch {
		case flags == awsMark && first && length == 0 && head[5] == 0:
			return nil, nil
		case flags&awsCompressed != 0:
			return nil, r.damage("the block is compressed or damaged; hetupd -d unpacks a HET image")
		case flags&^(awsFirst|awsLast) != 0, first != (flags&awsFirst != 0), length == 0, head[5] != 0:
			return nil, r.damage("% X is not the header of a chunk that can come here", head)
		}
		chunk, err := r.take(length)
		if block = append(block, chunk...); err != nil || flags&awsLast != 0 {
			return block, err
		}
	}
	return nil, r.damage("the block is longer than %d bytes", longestRead)
}

func (r *blockReader) nextSIMH() ([]byte, error) {
	length := uint32(simhGap)
	for length == simhGap {
		word, err := r.take(4)
		if err != nil {
			return nil, err
		}
		length = binary.LittleEndian.Uint32(word)
	}
	switch {
	case length == 0:
		return nil, nil
	case length == simhEnd:
		return nil, r.damage("the medium ends before the closing tape marks")
	case length > longestRead && r.start == 0:
		return nil, r.damage("this is neither an AWSTAPE nor a SIMH tape image")
	case length&simhBad != 0:
		return nil, r.damage("the block is marked as unreadable")
	case length > longestRead:
		return nil, r.damage("the block is said to have %d bytes; the most is %d", length, longestRead)
	}
	framed, err := r.take(int(length + length%2 + 4))
	if err != nil {
		return nil, err
	}
	if again := binary.LittleEndian.Uint32(framed[len(framed)-4:]); again != length {
		return nil, r.damage("the block's length is %d before it and %d after it", length, again)
	}
	return framed[:length], nil
}

// finish checks that the closing tape marks are followed by nothing but more of them.
// Damage that looks like the end of the tape would otherwise hide the rest.
func (r *blockReader) finish() error {
	for {
		word, err := r.from.Peek(4)
		if len(word) == 0 || r.container == SIMH && bytes.Equal(word, []byte{0xFF, 0xFF, 0xFF, 0xFF}) {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
		if data, err := r.next(); err != nil {
			return err
		} else if len(data) > 0 {
			return r.damage("a block follows the closing tape marks")
		}
	}
}
