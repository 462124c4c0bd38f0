package supervisor

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"keydisc/batch"
	"keydisc/format"
	"keydisc/supervisor/internal/host"
)

func (c *call) checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check [BATCH]",
		Short: "Replay batches from their first record, and check the data file",
		Long: "Checks the pages of the data file, then replays one batch or all and compares text, flags and register pictures " +
			"with what is stored. It changes nothing, and keying can go on meanwhile.",
		Args: cobra.MaximumNArgs(1),
		RunE: c.withStore(func(ctx context.Context, store *batch.Store, args []string) error {
			report := checkReport{call: c, pace: c.pace(ctx)}
			if err := store.CheckFile(report.pace); err != nil {
				return err
			}
			report.add("data file", nil)
			if len(args) == 1 {
				return cmp.Or(store.ViewBatch(args[0], report.addBatch), report.outcome())
			}
			return cmp.Or(store.View(report.addAll), report.outcome())
		}),
	}
}

type checkReport struct {
	*call
	pace   host.Pace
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

func (r *checkReport) addAll(snapshot *batch.Snapshot) error {
	for b, err := range snapshot.Batches() {
		if err != nil {
			r.add("", []error{err})
		} else if err := r.addBatch(b); err != nil {
			return err
		}
	}
	return nil
}

func (r *checkReport) addBatch(b *batch.Batch) error {
	faults, err := b.Check(r.pace)
	if err != nil {
		return err
	}
	r.add("batch "+b.Name, faults)
	if len(faults) > 0 && b.TablesChanged() {
		r.tell("A disc table has changed since batch %s was begun, which can explain this.", b.Name)
	}
	if err := b.Unsettled(); err != nil {
		r.tell("In batch %s, %v.", b.Name, err)
	}
	return nil
}

func (r *checkReport) outcome() error {
	if r.faults > 0 {
		return fmt.Errorf("faults found: %d", r.faults)
	}
	return nil
}
