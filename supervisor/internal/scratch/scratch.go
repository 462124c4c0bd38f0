// Package scratch makes the temporary files that keep long output out of memory.
package scratch

import (
	"io"
	"os"
)

// A File is private to its owner, and gone once closed.
type File struct{ *os.File }

// New makes a file in a directory, which is the system's temporary one if empty.
func New(dir string) (File, error) {
	file, err := os.CreateTemp(dir, "keydisc-scratch-*")
	if err == nil {
		_ = os.Remove(file.Name()) // where an open file can be removed, not even a crash leaves it behind
	}
	return File{file}, err
}

// CopyTo writes all that the file holds.
func (f File) CopyTo(to io.Writer) error {
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		return err
	}
	_, err := io.Copy(to, f.File)
	return err
}

// Close removes the file.
func (f File) Close() error {
	defer os.Remove(f.Name())
	return f.File.Close()
}
