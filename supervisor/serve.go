package supervisor

import (
	"context"
	"fmt"
	"log/slog"
	"net"

	"github.com/spf13/cobra"
	"golang.org/x/crypto/ssh"

	"keydisc/batch"
	"keydisc/station"
	"keydisc/station/terminal"
	"keydisc/supervisor/internal/host"
	"keydisc/supervisor/internal/relay"
)

// A server is a running `serve`.
type server struct {
	listen string
	store  *batch.Store
	log    *slog.Logger
}

func (c *call) serveCommand() *cobra.Command {
	s := &server{}
	var transmission transmission
	command := &cobra.Command{
		Use:         "serve",
		Short:       "Run the SSH server",
		Long:        "Lets operators in by SSH until it is sent SIGTERM or interrupted. Other commands go on working meanwhile.",
		Args:        cobra.NoArgs,
		Annotations: forShellOnly,
		RunE: func(command *cobra.Command, _ []string) (err error) {
			s.log = slog.New(slog.NewTextHandler(c.Err, nil))
			if s.store, err = c.openStore(command.Context(), refuseSecondServer); err != nil {
				return err
			}
			defer s.store.Close() // after an error
			stopTransmitting, err := c.keepTransmitting(s.store, &transmission, s.log)
			if err != nil {
				return err
			}
			err = s.run(command.Context())
			if stopTransmitting(); err != nil {
				return err
			}
			return s.store.Close()
		},
	}
	command.Flags().StringVar(&s.listen, "listen", ":2222", "`address` for SSH; port 0 picks a free one")
	transmission.serveFlags(command.Flags())
	return command
}

func refuseSecondServer(dir string) error {
	if err := relay.Probe(dir); err != nil {
		return err
	}
	return fmt.Errorf("a server is running on %s already", dir)
}

func (s *server) run(ctx context.Context) error {
	slog.SetDefault(s.log)
	listener, err := net.Listen("tcp", s.listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	stopRelay, err := relay.Listen(s.store.Dir(), func(ctx context.Context, h *host.Host, args []string) int {
		return (&call{Host: h, origin: fromSocket, served: s.store}).run(ctx, args)
	})
	if err != nil {
		return err
	}
	defer stopRelay()
	if err := s.announce(listener.Addr()); err != nil {
		return err
	}
	defer s.log.Info("stopped")
	return station.Serve(ctx, listener, s.store, s.runRemote, s.log)
}

func (s *server) announce(address net.Addr) error {
	hostKey, err := s.store.HostKey()
	if err != nil {
		return err
	}
	operators, err := s.store.Operators()
	if err != nil {
		return err
	}
	s.log.Info("listening on "+address.String(), "host_key", ssh.FingerprintSHA256(hostKey.PublicKey()))
	if len(operators) == 0 {
		s.log.Warn("nobody can log in yet: run `keydisc operator add NAME --key FILE.pub --data " + s.store.Dir() + "`")
	}
	return nil
}

// runRemote runs a command that came over SSH.
func (s *server) runRemote(ctx context.Context, remote station.Call) int {
	c := &call{origin: fromOperator, served: s.store, Host: &host.Host{
		In: remote.Stdin, Out: remote.Stdout, Err: remote.Stderr,
		OutIsTerminal: remote.Terminal != nil, ErrIsTerminal: remote.Terminal != nil,
		User: remote.Operator.Name, Getenv: func(string) string { return "" },
		Terminal: func(_ context.Context, use func(*terminal.Terminal) error) error {
			if remote.Terminal == nil {
				return terminal.ErrNoTerminal
			}
			return use(remote.Terminal)
		},
	}}
	if remote.Operator.Supervisor {
		c.origin = fromSupervisor
	}
	return c.run(ctx, remote.Args)
}
