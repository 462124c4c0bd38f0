package sshd

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"

	gossh "golang.org/x/crypto/ssh"

	"keydisc/station/terminal"
)

// A Session is one channel, on which the client has asked for a shell or a command.
type Session struct {
	Login   Login
	Command string // empty for a shell
	// Context ends when the client closes the channel or is sent away.
	Context context.Context

	Stdin          io.Reader
	Stdout, Stderr io.Writer // with a terminal, these turn LF into CR LF
	// Terminal is nil unless the client asked for one. Unlike Context, it outlasts
	// a hang-up until the keys that had arrived are used up.
	Terminal *terminal.Terminal
}

// A session gathers a channel's requests into a Session, and runs it.
type session struct {
	connection *connection
	channel    gossh.Channel
	pty        *ptyRequest
	noColor    string
	started    *Session
	running    sync.WaitGroup
}

// The payloads of RFC 4254.
type (
	ptyRequest struct {
		Term                            string
		Width, Height, XPixels, YPixels uint32
		Modes                           string
	}
	windowChange struct{ Width, Height, XPixels, YPixels uint32 }
	envRequest   struct{ Name, Value string }
	execRequest  struct{ Command string }
	exitStatus   struct{ Status uint32 }
)

func newSession(c *connection, channel gossh.Channel) *session {
	return &session{connection: c, channel: channel}
}

func (s *session) serve(requests <-chan *gossh.Request) {
	defer s.channel.Close()
	defer s.running.Wait()
	ctx, cancel := context.WithCancel(s.connection.welcome)
	defer cancel()
	for request := range requests {
		wasStarted := s.started != nil
		_ = request.Reply(s.grant(ctx, request), nil)
		if s.started != nil && !wasStarted {
			s.running.Go(s.run)
		}
	}
}

// grant acts on a request if it is well formed and in its turn. Subsystems and
// the forwarding of agents and X11 are among those that it refuses.
func (s *session) grant(ctx context.Context, request *gossh.Request) bool {
	if request.Type == "window-change" {
		var size windowChange
		return gossh.Unmarshal(request.Payload, &size) == nil && s.resize(size)
	}
	if s.started != nil {
		return false
	}
	switch request.Type {
	case "pty-req":
		var pty ptyRequest
		if gossh.Unmarshal(request.Payload, &pty) != nil {
			return false
		}
		s.pty = &pty
	case "env":
		var env envRequest
		if gossh.Unmarshal(request.Payload, &env) != nil || env.Name != "NO_COLOR" {
			return false
		}
		s.noColor = env.Value
	case "exec":
		var exec execRequest
		if gossh.Unmarshal(request.Payload, &exec) != nil {
			return false
		}
		s.start(ctx, exec.Command)
	case "shell":
		s.start(ctx, "")
	default:
		return false
	}
	return true
}

func (s *session) resize(size windowChange) bool {
	if s.pty == nil {
		return false
	}
	s.pty.Width, s.pty.Height = size.Width, size.Height
	if s.started != nil {
		s.started.Terminal.Resize(int(size.Width), int(size.Height))
	}
	return true
}

func (s *session) start(ctx context.Context, command string) {
	s.started = &Session{
		Login: *s.connection.loggedIn(), Command: command, Context: ctx,
		Stdin: &input{channel: s.channel}, Stdout: s.channel, Stderr: s.channel.Stderr(),
	}
	if s.pty != nil {
		// One stream, as under OpenSSH: on two, a last message could overtake the clearing of the screen.
		s.started.Stdout, s.started.Stderr = crlfWriter{s.channel}, crlfWriter{s.channel}
		s.started.Terminal = terminal.New(s.channel, s.channel, s.pty.Term, s.noColor)
		s.started.Terminal.Resize(int(s.pty.Width), int(s.pty.Height))
	}
}

func (s *session) run() {
	status := 1
	defer func() {
		_ = s.channel.CloseWrite()
		_, _ = s.channel.SendRequest("exit-status", false, gossh.Marshal(exitStatus{uint32(status)}))
		s.channel.Close()
	}()
	defer s.connection.server.survive(func() {
		fmt.Fprintln(s.started.Stderr, "keydisc: this session met a fault, which the server has logged")
	})
	if t, welcome := s.started.Terminal, s.connection.welcome; t != nil {
		defer context.AfterFunc(welcome, func() { t.End(context.Cause(welcome)) })()
	}
	status = s.connection.server.Handle(s.started)
}

// A crlfWriter ends lines as a terminal in raw mode needs them.
type crlfWriter struct{ to io.Writer }

var toCRLF = strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n")

func (w crlfWriter) Write(text []byte) (int, error) {
	if _, err := io.WriteString(w.to, toCRLF.Replace(string(text))); err != nil {
		return 0, err
	}
	return len(text), nil
}
