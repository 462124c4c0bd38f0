package supervisor

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keydisc/batch"
)

func (c *call) auditCommand() *cobra.Command {
	var asCSV, asJSON bool
	command := &cobra.Command{
		Use:   "audit BATCH",
		Short: "Print a batch's audit trail",
		Long:  "Prints every change to a stored record and every change of state, oldest first. Times are in UTC.",
		Args:  cobra.ExactArgs(1),
		RunE: c.withStore(func(ctx context.Context, store *batch.Store, args []string) error {
			printer := auditTable(c.Out)
			if asCSV {
				printer = auditCSV(c.Out)
			} else if asJSON {
				printer = auditJSON(c.Out)
			}
			return store.ViewBatch(args[0], func(b *batch.Batch) error {
				pace := c.pace(ctx)
				for entry, err := range b.Audit() {
					if err := cmp.Or(err, pace()); err != nil {
						return err
					}
					printer.print(entry)
				}
				return printer.flush()
			})
		}),
	}
	command.Flags().BoolVar(&asCSV, "csv", false, "print CSV")
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object for each entry")
	command.MarkFlagsMutuallyExclusive("csv", "json")
	return command
}

// An auditPrinter writes entries in one form. flush reports any failure to write.
type auditPrinter struct {
	print func(batch.AuditEntry)
	flush func() error
}

const auditColumns = "time operator mode action record field old new keyer note"

// auditCells gives an entry's columns, with keyed text dressed by value.
func auditCells(e batch.AuditEntry, value func(string) string) []string {
	record := ""
	if e.Record > 0 {
		record = strconv.Itoa(e.Record)
	}
	return []string{
		e.Time.Format(time.RFC3339), e.Operator, e.Mode, string(e.Action), record, e.Field, value(e.Old), value(e.New), e.Keyer, e.Note,
	}
}

func auditTable(out io.Writer) auditPrinter {
	table := newTable(out)
	table.row(strings.Fields(strings.ToUpper(auditColumns))...)
	// Quotes show where a value's spaces end.
	quote := func(text string) string {
		if strings.TrimSpace(text) != text {
			return "'" + text + "'"
		}
		return text
	}
	return auditPrinter{func(e batch.AuditEntry) { table.row(auditCells(e, quote)...) }, table.flush}
}

func auditCSV(out io.Writer) auditPrinter {
	table := newCSVTable(out)
	table.row(strings.Fields(auditColumns)...)
	asItIs := func(text string) string { return text }
	return auditPrinter{func(e batch.AuditEntry) { table.row(auditCells(e, asItIs)...) }, table.flush}
}

func auditJSON(out io.Writer) auditPrinter {
	buffer := bufio.NewWriter(out)
	lines := jsonLines(buffer)
	return auditPrinter{func(e batch.AuditEntry) { _ = lines.Encode(e) }, buffer.Flush}
}
