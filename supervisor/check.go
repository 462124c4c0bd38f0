package supervisor

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"keydisc/batch"
	"keydisc/format"
)

func (c *call) checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check [BATCH]",
		Short: "Replay batches from their first record, and check the data file",
		Long: "Checks the pages of the data file, then replays one batch or all and compares text, flags and register pictures " +
			"with what is stored. It changes nothing, and keying can go on meanwhile.",
		Args: cobra.MaximumNArgs(1),
		RunE: c.withStore(func(_ context.Context, store *batch.Store, args []string) error {
			if err := store.CheckFile(); err != nil {
				return err
			}
			return store.View(func(snapshot *batch.Snapshot) error {
				report := checkReport{call: c}
				report.add("data file", nil)
				if len(args) == 1 {
					b, err := snapshot.Batch(args[0])
					if err != nil {
						return err
					}
					report.addBatch(b)
					return report.outcome()
				}
				for b, err := range snapshot.Batches() {
					if err != nil {
						report.add("", []error{err})
					} else {
						report.addBatch(b)
					}
				}
				return report.outcome()
			})
		}),
	}
}

type checkReport struct {
	*call
	faults int
}

func (r *checkReport) add(subject string, faults []error) {
	r.faults += len(faults)
	if len(faults) == 0 {
		fmt.Fprintln(r.Out, subject+": sound")
	}
	for _, fault := range faults {
		fmt.Fprintln(r.Out, format.Printable(fault.Error()))
	}
}

func (r *checkReport) addBatch(b *batch.Batch) {
	faults := b.Check()
	r.add("batch "+b.Name, faults)
	if len(faults) > 0 && b.TablesChanged() {
		r.tell("A disc table has changed since batch %s was begun, which can explain this.", b.Name)
	}
	if err := b.Unsettled(); err != nil {
		r.tell("In batch %s, %v.", b.Name, err)
	}
}

func (r *checkReport) outcome() error {
	if r.faults > 0 {
		return fmt.Errorf("faults found: %d", r.faults)
	}
	return nil
}
