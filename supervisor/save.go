package supervisor

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"keydisc/batch"
	"keydisc/supervisor/internal/host"
	"keydisc/supervisor/internal/scratch"
)

func (c *call) saveCommand() *cobra.Command {
	var to destination
	command := &cobra.Command{
		Use:   "save BATCH -o FILE",
		Short: "Write a batch, with its format and audit trail, for another server to load",
		Args:  cobra.ExactArgs(1),
		RunE: c.withStore(func(ctx context.Context, store *batch.Store, args []string) error {
			if err := c.refuseTerminal(to); err != nil {
				return err
			}
			var saved batch.Summary
			sum, err := c.deliver(ctx, to, store.Dir(), func(out io.Writer) error {
				return store.ViewBatch(args[0], func(b *batch.Batch) error {
					saved = b.Summary()
					return b.Save(out)
				})
			})
			if err != nil {
				return err
			}
			if saved.Holder != "" {
				c.tell("%s has batch %s open. What is keyed from now on is not in the file.", saved.Holder, saved.Name)
			}
			note := fmt.Sprintf("%s to %s, SHA-256 %x", countOf(saved.Records, "record"), to, sum)
			return store.Note(c.User, batch.BatchSaved, batch.Dump{Batch: saved, Note: note})
		}),
	}
	to.flags(command.Flags())
	return command
}

func (c *call) loadCommand() *cobra.Command {
	var name string
	command := &cobra.Command{
		Use:   "load FILE",
		Short: "Take in a batch that save has written",
		Args:  cobra.ExactArgs(1),
		RunE: c.withStore(func(ctx context.Context, store *batch.Store, args []string) error {
			loaded, err := c.load(ctx, store, args[0], name)
			if err != nil {
				return err
			}
			c.tell("Batch %s: %s, %s.", loaded.Name, countOf(loaded.Records, "record"), loaded.State)
			if loaded.Assignee != "" {
				c.tell("It is still assigned to %s; `assign %s --anyone` ends that.", loaded.Assignee, loaded.Name)
			}
			if loaded.NewVersion {
				c.tell("Its format %s is now version %d in the library.", loaded.Format, loaded.Version.Number)
			}
			if len(loaded.MissingTables) > 0 {
				c.tell("To key, rekey, edit or check it, first build its disc tables: %s.", strings.Join(loaded.MissingTables, ", "))
			}
			return nil
		}),
	}
	command.Flags().StringVar(&name, "name", "", "give the batch this `name` (default: the one it was saved under)")
	return command
}

// load takes a copy of the file, whose checksum must be known before any of it is used.
func (c *call) load(ctx context.Context, store *batch.Store, path, name string) (loaded batch.Loaded, err error) {
	file, err := c.Open(path)
	if err != nil {
		return loaded, err
	}
	defer file.Close()
	saved := bufio.NewReader(file)
	if err := batch.CheckSaved(saved); err != nil {
		return loaded, fmt.Errorf("%s: %w", host.Label(path), err)
	}
	copied, err := scratch.New(store.Dir())
	if err != nil {
		return loaded, err
	}
	defer copied.Close()
	pace := c.pace(ctx)
	size, err := io.Copy(pace.Writer(copied), saved)
	if err == nil {
		loaded, err = store.Load(io.NewSectionReader(copied, 0, size), name, c.User, pace)
	}
	if err != nil {
		return loaded, fmt.Errorf("%s: %w", host.Label(path), err)
	}
	return loaded, nil
}
