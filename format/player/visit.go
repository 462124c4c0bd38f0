package player

import (
	"cmp"
	"errors"

	"keydisc/format"
)

// A spot is a place to go to.
type spot struct {
	record    int
	field     int // the index in a stored record, or asFarAsKeyed
	aim       aim
	shownFrom int // from this record on, those passed on the way show their DISPLAY texts
}

// asFarAsKeyed is the first field that has no input or fails.
const asFarAsKeyed = format.MaxFields

// An aim says which record of a number is meant, as a new one can wait before a stored one.
type aim uint8

const (
	atStored aim = iota // or at what follows the last
	atFirst             // the draft, if there is one
	atNew               // the draft, or else a record begun here
)

func (p *Player) here() spot {
	if p.stored == nil && p.stance != atEnd {
		return spot{record: p.number, aim: atNew}
	}
	return spot{record: p.number, field: p.fieldIndex()}
}

func (p *Player) cursor() Cursor {
	return Cursor{p.fieldIndex(), p.typed, p.stance == inField && !p.offered}
}

// restoreTyping puts back half-typed text, if the player has come to its field again.
func (p *Player) restoreTyping(cursor Cursor) {
	if p.stance == inField && p.deck.field == cursor.Field && p.deck.current().Keyed() {
		p.typed, p.offered = cursor.Typed, !cursor.Emptied
	}
}

// arrive stands at a spot, or at a stop if one comes first.
func (p *Player) arrive(to spot) error {
	to.record = min(to.record, p.progress.Records+1)
	reached, err := p.seek(to.record, to.shownFrom)
	if err != nil {
		return err
	}
	if reached != to.record {
		to = spot{record: reached, aim: atFirst}
	}
	p.visit = visit{number: reached, start: p.deck.picture()}
	p.unsaved = true

	draft, pastLast := p.progress.draftAt(reached), reached > p.progress.Records
	switch {
	case draft != nil && p.mayFinish(draft) && (to.aim != atStored || pastLast),
		draft != nil && draft.Touched() && to.aim == atNew:
		return p.openDraft(draft)
	case pastLast && (p.deck.ended || p.mode == ModeRekey && to.aim != atNew):
		return p.reachEnd()
	case pastLast || to.aim == atNew:
		return p.beginNew(p.deck.selected, false)
	}
	if stop, _ := p.progress.firstStop(); stop == reached && to.field == 0 {
		to.field = asFarAsKeyed
	}
	return p.openStored(to.field)
}

// reachEnd stands after the last record, unless one waits unfinished.
func (p *Player) reachEnd() error {
	if draft := p.progress.firstDraft(anyDraft); draft != nil {
		return p.arrive(spot{record: draft.Number, aim: atNew})
	}
	p.stance, p.change.Closing = atEnd, p.deck.ended
	return nil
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
	if !record.Keyed(p.format) && field == 0 && fit == fits {
		p.work, p.stance = record.Clone(), atRecord
		return nil
	}
	return p.takeUp(record.Clone(), field)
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
	if field == 0 || p.firstPass() && !p.keyedBefore(field) {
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
	return cmp.Or(p.foreignDraft(), p.deck.misfit(&p.work), errors.New("this record has no field to key"))
}
