package source

import (
	"bufio"
	"container/heap"
	"errors"
	"io"
	"iter"
	"os"
	"slices"
)

// A spool keeps lines in a temporary file, so that memory does not grow with their number.
type spool struct {
	file *os.File
	to   *bufio.Writer
	size int64
}

func newSpool() (*spool, error) {
	file, err := os.CreateTemp("", "keydisc-table-")
	if err != nil {
		return nil, err
	}
	// Where the system allows it the name goes at once, so that a crash leaves nothing behind.
	_ = os.Remove(file.Name())
	return &spool{file: file, to: bufio.NewWriter(file)}, nil
}

func (s *spool) close() {
	_ = s.file.Close() // nothing in it is needed any more
	_ = os.Remove(s.file.Name())
}

// add appends a line. The writer keeps any failure for section to report.
func (s *spool) add(line string) {
	_, _ = s.to.WriteString(line)
	_ = s.to.WriteByte('\n')
	s.size += int64(len(line)) + 1
}

// section reads the lines that were added since the spool had a size of from.
func (s *spool) section(from int64) (*bufio.Scanner, error) {
	return bufio.NewScanner(io.NewSectionReader(s.file, from, s.size-from)), s.to.Flush()
}

// runLength is how many lines are sorted in memory at a time, which takes a millisecond or two.
const runLength = 8000

// sorted gives lines in rising order: it spools sorted runs and merges them. It ends after an error.
func sorted(lines iter.Seq2[string, error]) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		spooled, err := newSpool()
		if err != nil {
			yield("", err)
			return
		}
		defer spooled.close()
		runs, err := spooled.addRuns(lines)
		for heap.Init(&runs); err == nil && len(runs) > 0; {
			lowest := runs[0]
			if !yield(lowest.Text(), nil) {
				return
			}
			if lowest.Scan() {
				heap.Fix(&runs, 0)
			} else {
				heap.Pop(&runs)
				err = lowest.Err()
			}
		}
		if err != nil {
			yield("", err)
		}
	}
}

// addRuns returns each run at its first line.
func (s *spool) addRuns(lines iter.Seq2[string, error]) (runHeap, error) {
	var (
		runs runHeap
		held []string
	)
	spill := func() error {
		from := s.size
		slices.Sort(held)
		for _, line := range held {
			s.add(line)
		}
		held = held[:0]
		run, err := s.section(from)
		if run.Scan() {
			runs = append(runs, run)
		}
		return errors.Join(err, run.Err())
	}
	for line, err := range lines {
		if held = append(held, line); err == nil && len(held) == runLength {
			err = spill()
		}
		if err != nil {
			return nil, err
		}
	}
	err := spill()
	return runs, err
}

// A runHeap has the run with the lowest line first.
type runHeap []*bufio.Scanner

func (h runHeap) Len() int           { return len(h) }
func (h runHeap) Less(i, j int) bool { return string(h[i].Bytes()) < string(h[j].Bytes()) }
func (h runHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runHeap) Push(run any)      { *h = append(*h, run.(*bufio.Scanner)) }

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
