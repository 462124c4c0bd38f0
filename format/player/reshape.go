package player

import (
	"errors"
	"fmt"
	"strings"
)

// clear starts the current record again: a stored one as it is stored, a new one empty.
func (p *Player) clear() error {
	p.unsaved = true
	switch {
	case p.stance == atEnd:
		return nil
	case p.stored != nil:
		field := recordStart
		if stop, _ := p.progress.firstStop(); stop == p.number && !p.stored.Keyed(p.format) {
			field = firstUnkeyed
		}
		p.deck.revert(p.start)
		p.visit = visit{number: p.number, start: p.start}
		return p.openStored(field)
	}
	// A subformat chosen by hand stays, unless it fails before asking for a key.
	if _, keyed := p.earlierField(); p.work.ByHand && p.stance == inField && (keyed || !p.stuck()) {
		return p.beginNew(p.work.Subformat, true)
	}
	p.progress.setDraft(p.number, nil)
	return p.arrive(spot{record: p.number, fresh: true})
}

func (p *Player) chooseSubformat(name string) error {
	index, found := p.format.SubformatNamed(strings.TrimSpace(name))
	same := found && index == p.work.Subformat
	switch {
	case !found:
		return fmt.Errorf("there is no subformat %s", name)
	case p.stance == atEnd || p.stance == atRecord && p.deck.fit(&Record{Subformat: index, ByHand: true}) != fits:
		return p.noField()
	case p.format.Subformats[index].Protected:
		return fmt.Errorf("subformat %s is protected: only the format selects it", p.format.Subformats[index].Name)
	case p.endedByKey():
		return errors.New("a subformat is chosen at the start of a record: finish this one, or CLEAR it")
	case p.rekeying() && p.stance == inField && same:
		return nil // the verifier's habit from keying
	case p.rekeying() && p.stance == inField:
		return errors.New("the record was keyed under another subformat: INSERT or DELETE a record")
	}
	if !same {
		blank := blankRecord(p.format, index, true)
		p.work.Subformat, p.work.Fields = index, blank.Fields
		if p.rekeying() {
			p.own = make([]Input, len(blank.Fields))
		}
	}
	p.work.ByHand, p.unsaved = true, true
	p.restart()
	return p.proceed(workOutAgain)
}

// closer returns the record by which the operator ended the batch, if that was
// only a choice of subformat. At the end of the batch, INSERT and DELETE act on it.
func (p *Player) closer() (number int, found bool, err error) {
	var last *Record
	number, found, err = p.scan(p.progress.Records, backward, func(_ int, record *Record) bool {
		last = record
		return !record.automatic(p.format)
	})
	return number, found && p.progress.Ended && !last.Keyed(p.format), err
}

func (p *Player) insert() error {
	number := p.number
	switch {
	case p.stance == atEnd && p.deck.ended:
		closer, found, err := p.closer()
		if err != nil {
			return err
		}
		if !found {
			return errors.New("nothing can follow the format's END: go back, and INSERT before a record")
		}
		number = closer
	case p.stance == atRecord && p.deck.ended:
		return p.noField()
	case p.stance != atEnd && p.stored == nil:
		return errors.New("this is a new record already")
	}
	return p.travel(func() (spot, error) { return spot{record: number, fresh: true}, nil })
}

func (p *Player) delete() error {
	if p.stance == atEnd {
		closer, found, err := p.closer()
		if err != nil {
			return err
		}
		if !found {
			return errors.New("there is no record here to delete")
		}
		return p.deleteStored(closer)
	}
	if p.stored != nil {
		return p.deleteStored(p.number)
	}
	if p.stance == inField {
		p.keepTyped()
	}
	if p.number > p.progress.Records && !p.work.touched() && !p.work.ByHand {
		return errors.New("there is no record here to delete")
	}
	p.logDropped(p.number, &p.work)
	p.progress.setDraft(p.number, nil)
	return p.goOnFrom(p.number)
}

func (p *Player) deleteStored(number int) error {
	reached, err := p.seek(number, 0)
	if err == nil && reached == number {
		err = p.revise(revision{at: number, start: p.deck.picture(), replaced: map[int]*Record{number: nil}})
	}
	switch {
	case err != nil:
		return err
	case p.bouncesToStop():
		return p.goToStop()
	}
	return p.goOnFrom(number)
}

// goOnFrom stands at the first work from a record on.
func (p *Player) goOnFrom(number int) error {
	if p.mode == ModeRekey {
		return p.rekeyOn(p.progress.Records)
	}
	next, err := p.nextKeyed(number)
	if err != nil {
		return err
	}
	return p.arrive(next)
}
