package player

import "slices"

// snapshot returns the current record as it stands: the fields that have been
// ended, then the offers of the rest.
func (p *Player) snapshot() Record {
	record := p.work.Clone()
	for i := range record.Fields {
		if i < p.fieldIndex() {
			record.Fields[i] = p.deck.entry(i)
		} else {
			record.Fields[i].Input = p.standing(i)
		}
	}
	return record
}

// complete stores the record whose last field has been ended, and goes on.
func (p *Player) complete() error {
	record := p.deck.finish(&p.work)
	p.sign(&record)
	p.observeRecord(&record)
	number, revisit := p.number, p.stored != nil && p.stored.Verification == Verified
	if p.stored == nil && number > p.progress.Records {
		return p.append(record)
	}
	replayed, err := p.commit(record)
	switch {
	case err != nil:
		return err
	case p.mode == ModeRekey && !revisit:
		return p.rekeyOn(number)
	case replayed && p.bouncesToStop():
		return p.goToStop()
	}
	return p.goToNextKeyed(number + 1)
}

// append stores a new last record. Nothing follows it, so nothing is replayed,
// and the deck goes straight on.
func (p *Player) append(record Record) error {
	group, first := Group{Picture: p.start}, p.number
	if p.number > 1 {
		last, lastFirst, err := p.group(p.number - 1)
		if err != nil {
			return err
		}
		if len(last.Records) < GroupSize {
			group, first = last, lastFirst
		}
	}
	// Appending in place leaves the records that the store holds as they are.
	records := append(slices.Grow(group.Records, GroupSize-len(group.Records)), record)
	p.store.Splice(first, len(group.Records), []Group{{group.Picture, records}})
	p.progress.count(p.format, records[len(records)-1:], +1)
	p.progress.dropDraft(p.number)
	p.progress.Ended = p.deck.ended
	p.change.Altered, p.unsaved = true, true
	if p.mode != ModeKey {
		p.log(Event{Action: RecordInserted, Record: p.number, New: record.Spell(p.format)})
	}

	p.visit = visit{number: p.number + 1, start: p.deck.picture()}
	switch {
	case p.deck.ended, p.mode == ModeRekey && p.format.Subformats[p.deck.selected].HasKeyedField():
		return p.arrive(spot{record: p.number})
	default:
		return p.beginNew(p.deck.selected, false)
	}
}

// commit stores the current record, new or not, and reports whether that took a replay.
func (p *Player) commit(record Record) (replayed bool, err error) {
	if p.stored == nil {
		p.progress.dropDraft(p.number)
		return true, p.revise(revision{at: p.number, start: p.start, inserted: &record})
	}
	stop, _ := p.progress.firstStop()
	replayed = stop == p.number || !record.sameInputs(p.stored) || !record.sameValues(p.stored)
	if !replayed && !p.signedAnew(&record) {
		return false, nil
	}
	if err := p.revise(revision{at: p.number, start: p.start, replaced: map[int]*Record{p.number: &record}}); err != nil {
		return false, err
	}
	return replayed, p.findCopies(p.stored, &record)
}

func (p *Player) signedAnew(record *Record) bool {
	return record.Verification != p.stored.Verification || record.Verifier != p.stored.Verifier ||
		record.Rekeyed != p.stored.Rekeyed
}

// unstoredWork returns the current stored record as it stands, if that is not as stored.
func (p *Player) unstoredWork() *Record {
	if p.stored == nil || p.stance != inField {
		return nil
	}
	record := p.snapshot()
	p.sign(&record)
	if record.sameInputs(p.stored) && !p.signedAnew(&record) {
		return nil
	}
	return &record
}

// leave puts away the current record, and reports whether that took a replay.
// A new record is kept as a draft; a changed one has its remaining offers entered.
func (p *Player) leave() (replayed bool, err error) {
	if p.stored == nil {
		p.keepDraft()
		return false, nil
	}
	work := p.unstoredWork()
	if work == nil {
		return false, nil
	}
	// What a verifier has not reached is hidden, and so is what it would DISPLAY.
	if !p.rekeying() {
		for !p.deck.done() && p.deck.repeat(p.standing(p.deck.field)) == nil {
			continue
		}
		*work = p.snapshot()
		p.sign(work)
	}
	return p.commit(*work)
}

// bouncesToStop reports whether a replay's stop is where the operator goes next.
func (p *Player) bouncesToStop() bool { return p.mode != ModeRekey && len(p.progress.Stops) > 0 }

func (p *Player) goToStop() error {
	return p.arrive(spot{record: p.progress.Stops[0], field: asFarAsKeyed})
}
