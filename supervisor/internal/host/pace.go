package host

import (
	"context"
	"io"
)

// A Pace is called between small pieces of work, which is to end with its error.
type Pace func() error

// Until returns a pace that fails once ctx has ended.
func Until(ctx context.Context) Pace {
	return func() error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return nil
	}
}

// Reader returns a reader that calls the pace before each read.
func (p Pace) Reader(from io.ReadCloser) io.ReadCloser { return pacedReader{p, from} }

// Writer returns a writer that calls the pace before each write.
func (p Pace) Writer(to io.Writer) io.Writer { return pacedWriter{p, to} }

type pacedReader struct {
	pace Pace
	io.ReadCloser
}

func (r pacedReader) Read(to []byte) (int, error) {
	if err := r.pace(); err != nil {
		return 0, err
	}
	return r.ReadCloser.Read(to)
}

type pacedWriter struct {
	pace Pace
	to   io.Writer
}

func (w pacedWriter) Write(data []byte) (int, error) {
	if err := w.pace(); err != nil {
		return 0, err
	}
	return w.to.Write(data)
}
