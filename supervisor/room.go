package supervisor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"keydisc/batch"
	"keydisc/station/terminal"
	"keydisc/supervisor/internal/console"
	"keydisc/supervisor/internal/host"
)

// maxMessage is the length of the longest message to stations, in characters.
const maxMessage = 200

// onScreen lends the caller's terminal to use, and lets messages to an operator reach it meanwhile.
func (c *call) onScreen(ctx context.Context, operator string, use func(*terminal.Terminal) error) error {
	return c.Terminal(ctx, func(t *terminal.Terminal) error {
		if c.server != nil {
			defer c.server.Seats.Take(operator, t)()
		}
		return use(t)
	})
}

func (c *call) consoleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "console",
		Short: "Watch the room, and give commands",
		Long:  "Shows who is keying what and how fast, and how the batches stand, above a line for any command. F1 there lists the keys.",
		Args:  cobra.NoArgs,
		RunE: c.withStore(func(ctx context.Context, store *batch.Store, _ []string) error {
			if c.nested {
				return errors.New("this is the console")
			}
			config := console.Config{Supervisor: c.User, Store: store, Commands: commandNames(c.root())}
			if c.server != nil {
				config.Seats = &c.server.Seats
			}
			err := c.onScreen(ctx, c.User, func(t *terminal.Terminal) error {
				config.Run = func(ctx context.Context, args []string, out io.Writer) int {
					return c.atConsole(store, t, out).run(ctx, args)
				}
				return console.Run(ctx, t, config)
			})
			if errors.Is(err, terminal.ErrNoTerminal) {
				return errors.New("the console needs a terminal: over SSH, use ssh -t")
			}
			return err
		}),
	}
}

func commandNames(root *cobra.Command) (names []string) {
	for _, command := range root.Commands() {
		names = append(names, command.Name())
	}
	return names
}

// atConsole returns a call with the rights and files of this one, whose output the console shows.
func (c *call) atConsole(store *batch.Store, t *terminal.Terminal, out io.Writer) *call {
	h := *c.Host
	h.In, h.Out, h.Err, h.OutIsTerminal, h.ErrIsTerminal = noInput{}, out, out, true, false
	if h.Files == nil {
		h.Files = noFiles{}
	}
	h.Terminal = func(_ context.Context, use func(*terminal.Terminal) error) error { return use(t) }
	return &call{Host: &h, origin: max(c.origin, fromSocket), served: store, server: c.server, nested: true}
}

// noInput is not merely empty: an empty file could be taken at its word.
type noInput struct{}

func (noInput) Read([]byte) (int, error) {
	return 0, errors.New("the console has no standard input: give this command from a shell")
}

// noFiles are those of a console over SSH, where the usual advice to redirect is of no use.
type noFiles struct{}

var errNoFiles = errors.New("the console opens no file over SSH: give this command from your own shell, as in `ssh HOST dump B1 > FILE`")

func (noFiles) Open(string) (io.ReadCloser, error)       { return nil, errNoFiles }
func (noFiles) Create(string, bool) (host.Output, error) { return nil, errNoFiles }

func (c *call) messageCommand() *cobra.Command {
	var all bool
	command := &cobra.Command{
		Use:     "message OPERATOR TEXT...",
		Short:   "Show a message at one operator's station, or at all",
		Long:    "Rings the bell and shows a message until the operator presses Ctrl-L. Keying goes on under it.",
		Example: "  keydisc message anna Take batch B7 next\n  keydisc message --all Lunch at noon",
		Args:    cobra.MinimumNArgs(1),
		RunE: c.withStore(func(_ context.Context, _ *batch.Store, words []string) error {
			operator := ""
			if !all {
				operator, words = words[0], words[1:]
			}
			text := strings.Join(strings.Fields(strings.Join(words, " ")), " ")
			switch length := utf8.RuneCountInString(text); {
			case length == 0 || !all && operator == "":
				return misuse("name an operator or give --all, and then the text")
			case length > maxMessage:
				return fmt.Errorf("the message has %d characters, and the limit is %d", length, maxMessage)
			case c.server == nil:
				return errors.New("no server is running, so nobody is there to read it")
			}
			reached := c.server.Seats.Post("Message from "+c.User+": "+text, func(name string) bool {
				return strings.EqualFold(name, operator) || all && !strings.EqualFold(name, c.User)
			})
			if reached == 0 && !all {
				return fmt.Errorf("%s is not at a terminal", operator)
			}
			c.tell("Shown at %s.", countOf(reached, "terminal"))
			return nil
		}),
	}
	command.Flags().BoolVar(&all, "all", false, "show it to everyone else; name no operator")
	return command
}

func (c *call) freeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "free BATCH",
		Short: "Take a batch from the station that holds it",
		Long:  "Ends the station as its own ESCAPE would, so that nothing keyed is lost, and tells the operator.",
		Args:  cobra.ExactArgs(1),
		RunE: c.withStore(func(_ context.Context, store *batch.Store, args []string) error {
			holder, err := store.Free(args[0], c.User)
			if err == nil {
				c.tell("Freed from %s.", holder)
			}
			return err
		}),
	}
}
