package supervisor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keydisc/batch"
	"keydisc/format/player"
	"keydisc/trans"
)

func (c *call) transBatchCommand(flags *transFlags, under trans.StandardFormat, use, short string, args cobra.PositionalArgs) *cobra.Command {
	return &cobra.Command{
		Use: use, Short: short, Args: args,
		RunE: c.withStore(func(_ context.Context, store *batch.Store, args []string) error {
			keyed, image, err := codingSheets(store, args)
			if err != nil {
				return err
			}
			result, err := trans.TranslateBatch(flags.options(store), under, keyed, image)
			if err != nil {
				return c.explain(err)
			}
			return c.shelve(store, result, *flags)
		}),
	}
}

// codingSheets returns the first of the named batches, and the second, if any, as its image.
func codingSheets(store *batch.Store, names []string) (keyed trans.Batch, image *trans.Batch, err error) {
	if keyed, err = codingSheet(store, names[0]); err == nil && len(names) > 1 {
		image = new(trans.Batch)
		*image, err = codingSheet(store, names[1])
	}
	return keyed, image, err
}

// codingSheet reads a batch for TRANS, which must not hold a transaction open while it consults the library.
func codingSheet(store *batch.Store, name string) (keyed trans.Batch, err error) {
	err = store.ViewBatch(name, func(b *batch.Batch) error {
		keyed, err = trans.ReadBatch(b.Name, b.Format, b.State == batch.StateOpen || b.Unsettled() != nil, b.Records())
		return err
	})
	return keyed, err
}

// listCodingSheet prints a batch keyed under a standard format, and perhaps its image, as a text sheet or else as a listing.
func (c *call) listCodingSheet(store *batch.Store, names []string, asSheet bool) error {
	keyed, image, err := codingSheets(store, names)
	if err != nil {
		return err
	}
	write := trans.ListingOf
	if asSheet {
		write = trans.SheetOf
	}
	text, err := write(keyed, image)
	if err == nil {
		_, err = io.WriteString(c.Out, text)
	}
	return c.explain(err)
}

// keyAsBatches keys a text sheet under the standard formats. All that can be foreseen is checked before a batch is made.
func (c *call) keyAsBatches(store *batch.Store, name string, sheet trans.Sheet) error {
	keyings, err := trans.Keyings(storedLibrary{store}, sheet)
	if err != nil {
		return err
	}
	names := batchNames(strings.ToUpper(name), keyings)
	for i, keying := range keyings {
		if err := rehearse(store, names[i], keying); err != nil {
			return err
		}
	}
	for i, keying := range keyings {
		session, _, err := store.Open(batch.Request{Batch: names[i], Format: string(keying.Under), MustMake: true, Operator: c.User, Feed: batch.ByImport})
		if err != nil {
			return err
		}
		if err := errors.Join(keying.Play(session), session.Close()); err != nil {
			return fmt.Errorf("batch %s: %w", names[i], err)
		}
		c.tell("Keyed %s %s under %s as batch %s.", keying.Kind, keying.Name, keying.Under, names[i])
	}
	return nil
}

// batchNames gives the name itself to the sheet's one format, or its one item, and makes the others' from it.
func batchNames(name string, keyings []trans.Keying) []string {
	formats := slices.DeleteFunc(slices.Clone(keyings), func(k trans.Keying) bool { return k.Under != trans.FORM })
	names := make([]string, len(keyings))
	for i, keying := range keyings {
		switch {
		case keying.Under == trans.IMAGE:
			names[i] = names[i-1] + "-IMAGE"
		case len(keyings) == 1, len(formats) == 1 && keying.Under == trans.FORM:
			names[i] = name
		default:
			names[i] = name + "-" + keying.Name
		}
	}
	return names
}

func rehearse(store *batch.Store, name string, keying trans.Keying) error {
	if err := batch.CheckName(name); err != nil {
		return err
	}
	if _, err := store.Summary(name); err == nil {
		return fmt.Errorf("there is a batch %s already", name)
	} else if !errors.Is(err, batch.ErrNoBatch) {
		return err
	}
	f, err := store.Format(string(keying.Under), 0)
	if err != nil {
		return err
	}
	p, _, err := player.Open(player.Config{Format: f, Store: new(player.Memory)})
	if err != nil {
		return err
	}
	return keying.Play(p)
}
