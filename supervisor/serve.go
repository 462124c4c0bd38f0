package supervisor

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/crypto/ssh"

	"keydisc/station"
	"keydisc/station/terminal"
	"keydisc/supervisor/internal/host"
	"keydisc/supervisor/internal/metrics"
	"keydisc/supervisor/internal/relay"
)

// A server is a running `serve`.
type server struct {
	station.Server
	listen, metrics string
	transmission    transmission
}

func (c *call) serveCommand() *cobra.Command {
	s := &server{}
	var logJSON bool
	command := &cobra.Command{
		Use:         "serve",
		Short:       "Run the SSH server",
		Long:        "Lets operators in by SSH until it is sent SIGTERM or interrupted. Other commands go on working meanwhile.",
		Args:        cobra.NoArgs,
		Annotations: forShellOnly,
		RunE: func(command *cobra.Command, _ []string) (err error) {
			if s.Log = slog.New(slog.NewTextHandler(c.Err, nil)); logJSON {
				s.Log = slog.New(slog.NewJSONHandler(c.Err, nil))
			}
			slog.SetDefault(s.Log)
			if s.Store, err = c.openStore(command.Context(), refuseSecondServer); err != nil {
				return err
			}
			defer s.Store.Close() // after an error
			if err := s.run(command.Context(), c); err != nil {
				return err
			}
			if err := s.Store.Close(); err != nil {
				return err
			}
			s.Log.Info("stopped")
			return nil
		},
	}
	flags := command.Flags()
	flags.StringVar(&s.listen, "listen", ":2222", "`address` for SSH; port 0 picks a free one")
	flags.StringVar(&s.metrics, "metrics", "127.0.0.1:9360", "`address` for /metrics and /healthz; '' for none")
	flags.BoolVar(&logJSON, "log-json", false, "log JSON lines, not text")
	s.transmission.serveFlags(flags)
	return command
}

func refuseSecondServer(dir string) error {
	if err := relay.Probe(dir); err != nil {
		return err
	}
	return fmt.Errorf("a server is running on %s already", dir)
}

func (s *server) run(ctx context.Context, c *call) error {
	// Writing to a damaged file would spread the damage.
	if err := s.Store.CheckFile(c.pace(ctx)); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", s.listen)
	if err != nil {
		return fmt.Errorf("cannot serve SSH: %w; choose another address with --listen", err)
	}
	defer listener.Close()
	stopMetrics, err := s.serveMetrics()
	if err != nil {
		return err
	}
	defer stopMetrics()
	stopTransmitting, err := s.keepTransmitting(c)
	if err != nil {
		return err
	}
	defer stopTransmitting()
	stopRelay, err := relay.Listen(s.Store.Dir(), func(ctx context.Context, h *host.Host, args []string) int {
		return s.call(h, fromSocket).run(ctx, args)
	})
	if err != nil {
		return err
	}
	defer stopRelay()
	if err := s.announce(listener.Addr()); err != nil {
		return err
	}
	s.Commands = s.runRemote
	return s.Serve(ctx, listener)
}

func (s *server) serveMetrics() (stop func(), err error) {
	if s.metrics == "" {
		return func() {}, nil
	}
	listener, err := net.Listen("tcp", s.metrics)
	if err != nil {
		return nil, fmt.Errorf("cannot serve metrics: %w; choose another address with --metrics, or none with --metrics ''", err)
	}
	m := metrics.New(s.Store, &s.Seats, release(), s.Log)
	s.Store.Monitor, s.OnLogin = m, m.Login
	s.Log.Info("metrics at http://" + listener.Addr().String() + "/metrics")
	return m.Serve(listener), nil
}

func (s *server) announce(address net.Addr) error {
	hostKey, err := s.Store.HostKey()
	if err != nil {
		return err
	}
	operators, err := s.Store.Operators()
	if err != nil {
		return err
	}
	s.Log.Info("listening on "+address.String(), "host_key", ssh.FingerprintSHA256(hostKey.PublicKey()), "version", release())
	if len(operators) == 0 {
		s.Log.Warn("nobody can log in yet: run `keydisc operator add NAME --key FILE.pub --data " + s.Store.Dir() + "`")
	}
	return nil
}

func (s *server) call(h *host.Host, from origin) *call {
	return &call{Host: h, origin: from, served: s.Store, server: s}
}

// runRemote runs a command that came over SSH.
func (s *server) runRemote(ctx context.Context, remote station.Call) int {
	from := fromOperator
	if remote.Operator.Supervisor {
		from = fromSupervisor
	}
	return s.call(&host.Host{
		In: remote.Stdin, Out: remote.Stdout, Err: remote.Stderr,
		OutIsTerminal: remote.Terminal != nil, ErrIsTerminal: remote.Terminal != nil,
		User: remote.Operator.Name, Getenv: func(string) string { return "" },
		Terminal: func(_ context.Context, use func(*terminal.Terminal) error) error {
			if remote.Terminal == nil {
				return terminal.ErrNoTerminal
			}
			return use(remote.Terminal)
		},
	}, from).run(ctx, remote.Args)
}

// logCommand notes in the server's log who ran what. The arguments stay out: they may hold a password.
func (c *call) logCommand(command *cobra.Command, status int) {
	if c.server != nil {
		c.server.Log.Info("command", "name", strings.TrimPrefix(command.CommandPath(), "keydisc "), "by", c.User, "status", status)
	}
}
