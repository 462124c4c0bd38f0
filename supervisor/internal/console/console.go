// Package console is the supervisor's screen: the room as it is now, above a line for any command.
package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/anmitsu/go-shlex"

	"keydisc/batch"
	"keydisc/station"
	"keydisc/station/keyboard"
	"keydisc/station/terminal"
)

// Config says what a console watches and how it runs commands.
type Config struct {
	Supervisor string
	Store      *batch.Store
	Seats      *station.Seats // nil if no server is running
	Commands   []string       // the names that Tab completes
	// Run runs a command and returns its exit status. The command may run a model of its own on the terminal.
	Run func(ctx context.Context, args []string, out io.Writer) int
}

// A page is what the console shows above its command line.
type page uint8

const (
	roomPage page = iota
	stationsPage
	batchesPage
	outputPage
	helpPage
)

var pageKeys = map[keyboard.Key]page{
	{Code: keyboard.F1}: helpPage, keyboard.Ctrl('Q'): helpPage,
	{Code: keyboard.F2}: roomPage, keyboard.Ctrl('R'): roomPage, {Code: keyboard.Esc}: roomPage,
	{Code: keyboard.F3}: stationsPage, keyboard.Ctrl('T'): stationsPage,
	{Code: keyboard.F4}: batchesPage, keyboard.Ctrl('B'): batchesPage,
	{Code: keyboard.F5}: outputPage, keyboard.Ctrl('O'): outputPage,
}

var shiftKeys = map[keyboard.Code]int{keyboard.Left: -terminal.MinWidth / 2, keyboard.Right: terminal.MinWidth / 2}

// A console is a terminal.Model.
type console struct {
	Config
	ctx      context.Context
	terminal *terminal.Terminal
	busy     sync.WaitGroup
	watch    *watch

	page    page
	scroll  int // lines of the page above the screen
	shift   int // columns of it to the left of the screen
	height  int // of the page, as last drawn
	line    line
	command *command // the latest; nil before the first
	notice  string
}

// Run shows the console until the supervisor leaves or hangs up.
func Run(ctx context.Context, t *terminal.Terminal, config Config) error {
	ctx, cancel := context.WithCancelCause(ctx)
	c := &console{Config: config, ctx: ctx, terminal: t, watch: newWatch(config.Store, config.Seats)}
	defer c.busy.Wait()
	defer cancel(errInterrupted)
	c.busy.Go(func() { c.watch.keepLooking(ctx, t.Wake) })
	if err := t.Run(c); !errors.Is(err, terminal.ErrHungUp) {
		return err
	}
	return nil
}

var errInterrupted = errors.New("interrupted")

// Refresh has nothing to do: Draw takes the latest that the watch and the command have.
func (c *console) Refresh() bool { return true }

func (c *console) Press(key keyboard.Key) (goOn bool) {
	c.notice = ""
	if page, turns := pageKeys[key]; turns {
		c.turnTo(page)
		return true
	}
	if by, shifts := shiftKeys[key.Code]; shifts && len(c.line.text) == 0 {
		c.shift += by
		return true
	}
	switch key {
	case keyboard.Key{Code: keyboard.F10}:
		return false
	case keyboard.Ctrl('C'):
		return c.interrupt()
	case keyboard.Key{Code: keyboard.PageUp}:
		c.scroll -= c.height - 1
	case keyboard.Key{Code: keyboard.PageDown}:
		c.scroll += c.height - 1
	case keyboard.Key{Code: keyboard.Tab}:
		c.notice = c.line.complete(c.Commands)
	case keyboard.Key{Code: keyboard.Enter}:
		return c.enter()
	default:
		if !c.line.press(key) {
			c.terminal.Ring()
		}
	}
	return true
}

func (c *console) turnTo(p page) { c.page, c.scroll, c.shift = p, 0, 0 }

// interrupt stops the command that runs, or else empties the line, or else leaves.
func (c *console) interrupt() (goOn bool) {
	switch {
	case c.command.running():
		c.command.cancel(errInterrupted)
	case len(c.line.text) > 0:
		c.line.set("")
	default:
		return false
	}
	return true
}

func (c *console) enter() (goOn bool) {
	text := string(c.line.text)
	args, err := shlex.Split(text, true)
	if len(args) > 0 && args[0] == "keydisc" {
		args = args[1:]
	}
	switch {
	case err != nil:
		c.refuse(fmt.Sprintf("Cannot read the command: %v. Write it's as \"it's\".", err))
	case len(args) == 0:
		c.turnTo(roomPage)
	case args[0] == "exit", args[0] == "quit":
		return false
	case c.command.running():
		c.refuse("A command is still running: Ctrl-C stops it.")
	default:
		c.line.remember()
		c.start(text, args)
	}
	return true
}

func (c *console) refuse(why string) {
	c.notice = why
	c.terminal.Ring()
}

func (c *console) start(text string, args []string) {
	ctx, cancel := context.WithCancelCause(c.ctx)
	command := &command{text: text, ctx: ctx, cancel: cancel}
	c.command = command
	c.turnTo(outputPage)
	c.busy.Go(func() {
		defer cancel(nil)
		command.end(c.Run(ctx, args, command))
		c.watch.hurry()
		c.terminal.Wake()
	})
}
