package sshd

import (
	"errors"
	"io"

	gossh "golang.org/x/crypto/ssh"
)

var errCutOff = errors.New("the connection was lost before the end of the input")

// An input is a command's standard input. A channel gives io.EOF for a lost connection
// too, so that half a file would pass for a whole one.
type input struct {
	channel gossh.Channel
	end     error
}

func (in *input) Read(to []byte) (int, error) {
	if in.end != nil {
		return 0, in.end
	}
	n, err := in.channel.Read(to)
	if errors.Is(err, io.EOF) {
		// A client that is still there answers any request, if only to refuse it.
		if _, lost := in.channel.SendRequest("keepalive@openssh.com", true, nil); lost != nil {
			err = errCutOff
		}
		in.end = err
	}
	return n, err
}
