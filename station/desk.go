package station

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"keydisc/batch"
	"keydisc/format/player"
	"keydisc/station/internal/menu"
	"keydisc/station/keyboard"
	"keydisc/station/screen"
	"keydisc/station/terminal"
)

// A desk shows an operator the menu, and the jobs chosen from it.
type desk struct {
	terminal *terminal.Terminal
	store    *batch.Store
	operator string
	menu     *menu.Menu
	work     *work // nil at the menu

	console    func() error // nil unless the operator is a supervisor
	supervised chan error   // the console's outcome; nil unless it is open
}

func (d *desk) run(report io.Writer) (err error) {
	d.menu = menu.New(d.operator, d, d.terminal.Ring)
	defer func() {
		if d.work != nil {
			err = errors.Join(err, d.work.finishTo(report))
		}
		if d.supervised != nil {
			err = cmp.Or(err, <-d.supervised)
		}
	}()
	return unlessHungUp(d.terminal.Run(d))
}

func (d *desk) Supervises() bool { return d.console != nil }

// OpenConsole lets the console take the terminal over.
func (d *desk) OpenConsole() {
	outcome := make(chan error, 1)
	d.supervised = outcome
	go func() {
		outcome <- d.console()
		d.terminal.Wake()
	}()
}

func (d *desk) Press(key keyboard.Key) bool {
	if d.supervised != nil {
		return true
	}
	if d.work == nil {
		return d.menu.Press(key)
	}
	if !d.work.Press(key) {
		d.returnToMenu()
	}
	return true
}

func (d *desk) Refresh() bool {
	select {
	case err := <-d.supervised:
		d.supervised = nil
		d.menu.Return("", err)
	default:
	}
	if d.work != nil && !d.work.Refresh() {
		d.returnToMenu()
	}
	return true
}

func (d *desk) Draw(s *screen.Screen) {
	if d.work == nil {
		d.menu.Draw(s)
	} else {
		d.work.Draw(s)
	}
}

func (d *desk) Retouch(s *screen.Screen) bool { return d.work != nil && d.work.Retouch(s) }

func (d *desk) returnToMenu() {
	d.menu.Return(d.work.finish())
	d.work = nil
}

func (d *desk) Begin(job menu.Job) (err error) {
	d.work, err = begin(d.terminal, d.store, Job{Request: batch.Request{
		Batch: job.Batch, Format: job.Format, MustMake: job.Format != "",
		Settings: batch.Settings{NoTags: job.NoTags}, Mode: job.Mode, Operator: d.operator,
	}})
	return err
}

func (d *desk) Batches(mode player.Mode) ([]menu.Choice, error) {
	var ranked [ranks][]menu.Choice
	var unreadable error // one damaged batch keeps nobody from the others
	err := d.store.View(func(snapshot *batch.Snapshot) error {
		for b, err := range snapshot.Batches() {
			if err != nil {
				unreadable = err
			} else if summary := b.Summary(); d.offers(&summary, mode) {
				rank := d.rank(&summary, mode)
				ranked[rank] = append(ranked[rank], menu.Choice{Name: b.Name, Detail: b.Format.Name + ", " + describe(&summary, mode)})
			}
		}
		return nil
	})
	return slices.Concat(ranked[:]...), cmp.Or(err, unreadable)
}

// offers reports whether a batch is work that the operator can take up now.
func (d *desk) offers(b *batch.Summary, mode player.Mode) bool {
	if b.MayOpen(d.operator, mode) != nil || b.Holder != "" && !d.is(b.Holder) {
		return false
	}
	switch mode {
	case player.ModeRekey:
		return b.State == batch.StateRekeying || b.State == batch.StateClosed && b.Due > 0
	case player.ModeEdit:
		return b.State != batch.StateOpen
	default:
		return true
	}
}

func (d *desk) is(name string) bool { return strings.EqualFold(name, d.operator) }

// A rank puts the likeliest choices first.
type rank uint8

const (
	inHand rank = iota // held by the operator's own station, as after a dead connection
	begun              // by the operator, or assigned to them; or in need of mending
	waiting
	done
	ranks
)

func (d *desk) rank(b *batch.Summary, mode player.Mode) rank {
	switch {
	case d.is(b.Holder):
		return inHand
	case d.is(b.Assignee) && mode != player.ModeEdit,
		mode == player.ModeKey && slices.ContainsFunc(b.People, d.is),
		mode == player.ModeRekey && slices.ContainsFunc(b.Verifiers, d.is),
		mode == player.ModeEdit && b.Invalid > 0:
		return begun
	case b.State != batch.StateDumped:
		return waiting
	default:
		return done
	}
}

func describe(b *batch.Summary, mode player.Mode) string {
	facts := []string{records(b.Records)}
	if mode == player.ModeRekey {
		facts = append(facts, fmt.Sprint(b.Due, " to rekey"))
	}
	if b.Invalid > 0 {
		facts = append(facts, fmt.Sprint(b.Invalid, " INVALID"))
	}
	if mode == player.ModeEdit {
		facts = append(facts, b.State.String())
	}
	if b.Assignee != "" {
		facts = append(facts, "assigned to you")
	}
	if len(b.Keyers) > 0 {
		facts = append(facts, "keyed by "+strings.Join(b.Keyers, " and "))
	}
	return strings.Join(facts, ", ")
}

// standardFormats are for supervisors' coding sheets, and come after the room's own work.
var standardFormats = []string{"FORM", "IMAGE", "SUBPR", "TABLE"}

func (d *desk) Formats() ([]menu.Choice, error) {
	formats, err := d.store.Formats()
	if err != nil {
		return nil, err
	}
	var own, standard []menu.Choice
	for _, f := range formats {
		if slices.Contains(standardFormats, f.Name) {
			standard = append(standard, menu.Choice{Name: f.Name, Detail: "for coding sheets"})
			continue
		}
		var comments []string
		for _, subformat := range f.Subformats {
			if subformat.Comment != "" {
				comments = append(comments, subformat.Comment)
			}
		}
		own = append(own, menu.Choice{Name: f.Name, Detail: strings.Join(comments, ", ")})
	}
	return append(own, standard...), nil
}

func (d *desk) FreeName(format string) string {
	const longestStem = 24
	stem := format[:min(len(format), longestStem)]
	for number := 1; ; number++ {
		name := fmt.Sprint(stem, "-", number)
		if _, err := d.store.Summary(name); err != nil {
			return name
		}
	}
}
