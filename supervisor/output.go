package supervisor

import (
	"context"
	"crypto/sha256"
	"errors"
	"io"

	"github.com/spf13/pflag"

	"keydisc/supervisor/internal/host"
	"keydisc/supervisor/internal/scratch"
)

// A destination is where -o sends a command's output.
type destination struct {
	name      string
	overwrite bool
}

func (d *destination) flags(set *pflag.FlagSet) {
	set.StringVarP(&d.name, "output", "o", host.Stdio, "write to this `file`, not standard output")
	set.BoolVar(&d.overwrite, "overwrite", false, "replace the file if it exists")
}

func (d destination) String() string {
	if d.name == host.Stdio {
		return "standard output"
	}
	return d.name
}

// refuseTerminal keeps binary output from a terminal, which would damage it.
func (c *call) refuseTerminal(d destination) error {
	if d.name != host.Stdio || !c.OutIsTerminal {
		return nil
	}
	if c.overSSH() {
		return errors.New("a terminal would damage this binary output: run ssh without -t, and send the output to a file")
	}
	return errors.New("this output is binary, and not for a terminal: send it to a file with -o")
}

// deliver gives out what write makes, whole or not at all, and returns its SHA-256.
// It is made in a scratch file in dir first: a pipe cannot take back half of it,
// and a slow reader is not to hold a snapshot of the store open.
func (c *call) deliver(ctx context.Context, d destination, dir string, write func(io.Writer) error) (sum []byte, err error) {
	out, err := c.Create(d.name, d.overwrite)
	if err != nil {
		return nil, err
	}
	defer out.Close()
	draft, err := scratch.New(dir)
	if err != nil {
		return nil, err
	}
	defer draft.Close()
	digest := sha256.New()
	if err := write(c.pace(ctx).Writer(io.MultiWriter(draft, digest))); err != nil {
		return nil, err
	}
	// A server that is stopping lets this finish, so as not to leave half of it in a pipe.
	if err := draft.CopyTo(c.pace(context.WithoutCancel(ctx)).Writer(out)); err != nil {
		return nil, err
	}
	return digest.Sum(nil), out.Commit()
}
