package tape

import (
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"
)

// A Reader reads a tape from its start, and checks every length and count on the way.
// What it finds wrong is a *DamageError.
type Reader struct {
	Container Container
	Labelled  bool
	Serial    string

	in       *blockReader
	labelsIn *Encoding
	held     []byte // a block that was read to see what comes next
	holding  bool
	set      *DataSet // being read, or nil between data sets
	started  bool
}

// NewReader finds out an image's container, and reads its volume label if it has one.
func NewReader(from io.Reader) (*Reader, error) {
	r := &Reader{in: newBlockReader(from)}
	r.Container = r.in.container
	first, err := r.in.next()
	if err != nil {
		return nil, err
	}
	for _, r.labelsIn = range encodings {
		if l := r.asLabel(first); l.text(identifier) == "VOL1" {
			r.Labelled, r.Serial = true, l.text(volumeSerial)
			return r, nil
		}
	}
	// An unlabelled tape may start with a tape mark.
	r.held, r.holding = first, len(first) > 0
	return r, nil
}

// Blocks gives the blocks of an image's first data set as they are. It ends after an error.
func Blocks(from io.Reader) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		r, err := NewReader(from)
		if err == nil {
			_, err = r.Next()
		}
		if errors.Is(err, io.EOF) {
			err = errors.New("the tape is empty")
		}
		for err == nil {
			var block []byte
			if block, err = r.block(); errors.Is(err, io.EOF) || err == nil && !yield(block, nil) {
				return
			}
		}
		yield(nil, err)
	}
}

// Next goes to the next data set, and returns io.EOF at the sound end of the tape.
// On an unlabelled tape the caller may set the Format and RecordLength that Records goes by.
func (r *Reader) Next() (*DataSet, error) {
	for r.set != nil {
		if _, err := r.block(); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	first, err := r.next()
	if err != nil {
		return nil, err
	}
	if len(first) == 0 {
		return nil, r.finish()
	}
	r.held, r.holding = first, true
	set := &DataSet{Format: Undefined}
	if r.Labelled {
		labels, err := r.labels("HDR1", set.learn)
		if err != nil {
			return nil, err
		}
		if !r.started && strings.Trim(string(labels[0][4:]), "0") == "" {
			return nil, r.finish() // a tape that was labelled and never written
		}
	}
	r.set, r.started = set, true
	return set, nil
}

// Records gives the rest of the current data set's records. It ends after an error.
func (r *Reader) Records() iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		for r.set != nil {
			records, err := r.unblock()
			if err != nil && !errors.Is(err, io.EOF) {
				yield(nil, err)
				return
			}
			for _, record := range records {
				if !yield(record, nil) {
					return
				}
			}
		}
	}
}

func (r *Reader) finish() error {
	if err := r.in.finish(); err != nil {
		return err
	}
	return io.EOF
}

func (r *Reader) next() ([]byte, error) {
	if r.holding {
		r.holding = false
		return r.held, nil
	}
	return r.in.next()
}

// block returns the current data set's next block, or io.EOF once its trailer has been checked.
func (r *Reader) block() ([]byte, error) {
	set := r.set
	block, err := r.next()
	switch {
	case err != nil:
		return nil, err
	case set.BlockSize > 0 && len(block) > set.BlockSize:
		return nil, r.in.damage("the block has %d bytes, but BLKSIZE is %d", len(block), set.BlockSize)
	case len(block) > 0:
		set.Blocks++
		return block, nil
	}
	if r.set = nil; !r.Labelled {
		return nil, io.EOF
	}
	at := r.in.offset
	trailer, err := r.labels("EOF1", func(label) bool { return true })
	if err != nil {
		return nil, err
	}
	if count := trailer[0].number(blockMillions)*million + trailer[0].number(blockCount); count != set.Blocks {
		r.in.start = at
		return nil, r.in.damage("the EOF1 label counts %d blocks, but the data set has %d", count, set.Blocks)
	}
	return nil, io.EOF
}

// maxLabels is well above the nine standard and eight user labels that a group may have.
const maxLabels = 50

// labels reads a group of labels, which starts with first, and the tape mark after it.
func (r *Reader) labels(first string, sound func(label) bool) ([]label, error) {
	var group []label
	for len(group) < maxLabels {
		block, err := r.next()
		if err != nil || len(block) == 0 && len(group) > 0 {
			return group, err
		}
		l := r.asLabel(block)
		switch id := l.text(identifier); {
		case id == "EOV1":
			return nil, r.in.damage("the data set goes on on another reel, and only whole ones are read")
		case len(group) == 0 && id != first:
			return nil, r.in.damage("the %s label is missing", first)
		case !strings.HasPrefix(id, first[:3]) && !strings.HasPrefix(id, "UHL") && !strings.HasPrefix(id, "UTL"):
			return nil, r.in.damage("a label or a tape mark should be here")
		case !sound(l):
			return nil, r.in.damage("the %s label makes no sense: %q", id, string(l))
		}
		group = append(group, l)
	}
	return nil, r.in.damage("there are more than %d labels in a row", maxLabels)
}

// asLabel gives a blank label for a block that cannot be one.
func (r *Reader) asLabel(block []byte) label {
	if len(block) != labelLength {
		return newLabel("")
	}
	return label(r.labelsIn.Decode(block))
}

func (r *Reader) unblock() ([][]byte, error) {
	set := r.set
	block, err := r.block()
	switch {
	case err != nil:
		return nil, err
	case set.Format == Variable:
		return r.unblockVariable(block)
	case set.Format != Fixed:
		return [][]byte{block}, nil
	case set.RecordLength <= 0 || len(block)%set.RecordLength != 0:
		return nil, r.in.damage("the block's %d bytes are not whole records of %d", len(block), set.RecordLength)
	}
	return slices.Collect(slices.Chunk(block, set.RecordLength)), nil
}

func (r *Reader) unblockVariable(block []byte) ([][]byte, error) {
	if described(block) != len(block) {
		return nil, r.in.damage("the block descriptor word does not give the block's %d bytes", len(block))
	}
	var records [][]byte
	for rest := block[descriptor:]; len(rest) > 0; {
		length := described(rest)
		if length < descriptor || length > len(rest) {
			return nil, r.in.damage("the record descriptor word at byte %d of the block is damaged, or the record is spanned", len(block)-len(rest))
		}
		records, rest = append(records, rest[descriptor:length]), rest[length:]
	}
	return records, nil
}

// described returns the length in the descriptor word that data starts with, or -1.
func described(data []byte) int {
	if len(data) < descriptor || data[2]|data[3] != 0 {
		return -1
	}
	return int(binary.BigEndian.Uint16(data))
}
