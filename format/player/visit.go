package player

import "errors"

// A spot is a place to go to.
type spot struct {
	record    int
	field     int  // index, or one of the two constants below
	draft     bool // take up the new record that waits before this one, if there is one
	fresh     bool // begin a new record here in any case
	shownFrom int  // from this record on, those passed on the way show their DISPLAY texts
}

const (
	recordStart  = 0
	firstUnkeyed = 1 << 30 // as far as the record's inputs reach
)

func (p *Player) here() spot {
	return spot{record: p.number, field: p.fieldIndex(), fresh: p.stored == nil && p.stance != atEnd}
}

// arrive stands at a spot, or at a stop if one comes first.
func (p *Player) arrive(to spot) error {
	to.record = min(to.record, p.progress.Records+1)
	reached, err := p.seek(to.record, to.shownFrom)
	if err != nil {
		return err
	}
	stop, stopped := p.progress.firstStop()
	if reached != to.record {
		to = spot{record: reached, draft: true}
	}
	p.visit = visit{number: reached, start: p.deck.picture()}
	p.unsaved = true

	draft := p.progress.draftAt(reached)
	atTail := reached > p.progress.Records
	switch {
	case draft != nil && (to.draft || to.fresh || atTail):
		return p.takeUp(draft.clone(), to.field)
	case atTail && (p.deck.ended || p.mode == ModeRekey && !to.fresh):
		p.reachEnd()
		return nil
	case atTail || to.fresh:
		return p.beginNew(p.deck.selected, false)
	}
	if stopped && stop == reached && to.field == recordStart {
		to.field = firstUnkeyed
	}
	return p.openStored(to.field)
}

func (p *Player) reachEnd() {
	p.stance = atEnd
	p.change.Closing = p.deck.ended
}

func (p *Player) beginNew(subformat int, byHand bool) error {
	p.work = blankRecord(p.format, subformat, byHand)
	p.restart()
	return p.proceed(workOutAgain)
}

// openStored takes up the stored record whose number the player has reached.
func (p *Player) openStored(field int) error {
	record, err := p.record(p.number)
	if err != nil {
		return err
	}
	fit := p.deck.fit(record)
	if fit == afterAutomatic {
		return p.beginNew(p.deck.selected, false)
	}
	p.stored = record
	if p.mode == ModeRekey {
		p.own = p.ownKeying(record)
	}
	if !record.Keyed(p.format) && field == recordStart && fit == fits {
		p.work, p.stance = record.clone(), atRecord
		return nil
	}
	return p.takeUp(record.clone(), field)
}

// takeUp stands in a draft or stored record, at a field or as near as its inputs reach.
func (p *Player) takeUp(work Record, field int) error {
	p.work = work
	if err := p.deck.misfit(&work); err != nil {
		p.stance = atRecord
		return err
	}
	if p.rekeying() {
		field = min(field, p.firstUnrekeyed(&p.work))
	}
	// With no key to repeat, the fields before the first keyed one run as new.
	if field == recordStart || p.firstPass() && !p.keyedBefore(field) {
		p.restart()
		return p.proceed(keepBypass)
	}
	err := p.rewind(field)
	if err == nil || p.firstPass() && errors.Is(err, errNeedsKeying) {
		return p.proceed(workOutAgain)
	}
	return err
}

// firstPass reports whether the operator is working through the record for the
// first time, so that a field without input is no surprise.
func (p *Player) firstPass() bool { return p.stored == nil || p.rekeying() }

func (p *Player) keyedBefore(field int) bool {
	for i := range min(field, len(p.work.Fields)) {
		if p.asks(i) && p.standing(i).Ending.byOperator() {
			return true
		}
	}
	return false
}

// restart stands before the first field of the current record.
func (p *Player) restart() {
	p.deck.revert(p.start)
	p.deck.begin(p.work.Subformat, p.work.ByHand)
	p.stance, p.typed, p.offered, p.differed = inField, "", true, nil
}

// rewind plays the current record again from its start up to a field, in
// silence. It stands at the field that fails, if one does.
func (p *Player) rewind(field int) (err error) {
	p.restart()
	p.quietly(func() {
		for err == nil && !p.deck.done() && p.deck.field < field {
			err = p.deck.repeat(p.standing(p.deck.field))
		}
	})
	return err
}

// noField says why there is no field to key.
func (p *Player) noField() error {
	if p.stance == atEnd {
		return errors.New("this is the end of the batch")
	}
	if err := p.deck.misfit(&p.work); err != nil {
		return err
	}
	return errors.New("this record has no field to key")
}
