package supervisor

import (
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"keydisc/batch"
	"keydisc/format"
	"keydisc/supervisor/internal/layout"
)

var layoutWriters = map[string]func(io.Writer, *format.Format, layout.Options) error{
	"table": layout.WriteTable, "json": layout.WriteJSON, "copybook": layout.WriteCopybook,
}

func (c *call) layoutCommand() *cobra.Command {
	var (
		options       layout.Options
		as, batchName string
	)
	command := &cobra.Command{
		Use:   "layout FORMAT",
		Short: "Show where the fields lie in a text or tape record",
		Args:  cobra.MaximumNArgs(1),
		RunE: c.withStore(func(_ context.Context, store *batch.Store, args []string) error {
			write, known := layoutWriters[strings.ToLower(as)]
			switch {
			case !known:
				return misuse("--as: %q is not one of table, json, copybook", as)
			case (len(args) == 0) == (batchName == ""):
				return misuse("name either a format, or a batch with --batch")
			}
			var (
				f   *format.Format
				err error
			)
			if batchName == "" {
				f, err = store.Format(args[0], 0)
			} else {
				err = store.ViewBatch(batchName, func(b *batch.Batch) error {
					f = b.Format
					return nil
				})
			}
			if err != nil {
				return err
			}
			return write(c.Out, f, options)
		}),
	}
	command.Flags().StringVar(&as, "as", "table", "the `form`: table, json or copybook (COBOL)")
	command.Flags().StringVar(&batchName, "batch", "", "show the version of the format that this `batch` was keyed under")
	addLayoutFlags(command.Flags(), &options)
	return command
}
