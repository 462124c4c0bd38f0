package player

import (
	"fmt"
	"slices"

	"keydisc/format"
)

// GroupSize is the most records that share one register picture.
const GroupSize = 10

// A Group is a run of records, with the register picture from before the first.
// A Store keeps groups whole, and nobody writes to one that it holds.
type Group struct {
	Picture []byte // empty only beyond a stop, where nothing is known
	Records []Record
}

// A Store holds a batch for a player. No method waits for a write.
type Store interface {
	// Group returns the group that holds a record, and the number of its first record.
	Group(record int) (group Group, first int, err error)
	// Splice puts groups in the place of count records from first on, which
	// make up whole groups. Group sees the result at once; Save makes it last.
	Splice(first, count int, groups []Group)
	// Save stores the splices since the last Save and the change: all, or none.
	// The player goes on writing to the change's progress, so Save must copy it.
	Save(Change)
	// Admit lets the operator turn to another mode, or says why not.
	Admit(Mode) error
	// TablesChanged reports whether a disc table of the format has changed
	// since the batch was begun.
	TablesChanged() bool
}

// A Change is what a key did to a batch, apart from its splices.
type Change struct {
	Progress Progress
	Events   []Event
	Keyed    bool // the operator put in work of their own
	Altered  bool // the records read differently now
	Closing  bool // keying has reached the format's END
}

// Progress is all that a player needs to know of a batch besides its groups.
// The zero value is an empty batch.
type Progress struct {
	Records int
	Invalid int  // records with an INVALID field
	Due     int  // records that wait to be rekeyed
	DueFrom int  // no record before this one is due
	Ended   bool // the last record reached the format's END

	// Stops lists, in order, the records at which a replay stopped. All before
	// the first is right. From any register picture up to the next stop, the
	// records agree with that picture, which lets a later replay end early.
	Stops    []int
	Drafts   []Draft // in order
	Bookmark Bookmark
}

// A Cursor is a place within a record, with what has been typed there.
type Cursor struct {
	Field   int // index
	Typed   string
	Emptied bool // the field's offer was typed over or reset
}

// A Bookmark is where the last station stood.
type Bookmark struct {
	Mode     Mode
	Operator string
	Record   int  // 0 if no station has stood anywhere
	New      bool // in a new record, whose Draft has the cursor
	Cursor
	// Work is a stored record in mid-correction or mid-rekey. Leaving stores
	// it properly, so only a crash leaves one behind.
	Work *Record
}

func (p *Progress) clone() Progress {
	twin := *p
	twin.Drafts = slices.Clone(p.Drafts)
	for i := range twin.Drafts {
		twin.Drafts[i].Record = twin.Drafts[i].Record.Clone()
	}
	return twin
}

// Unsettled says what an operator must finish before the batch can be closed
// or dumped, or returns nil.
func (p *Progress) Unsettled() error {
	if len(p.Stops) > 0 {
		return fmt.Errorf("a correction stopped at record %d, which must be mended first", p.Stops[0])
	}
	if p.Bookmark.Work != nil {
		return fmt.Errorf("%s is in the middle of record %d", p.Bookmark.Operator, p.Bookmark.Record)
	}
	if draft := p.firstDraft(anyDraft); draft != nil {
		return fmt.Errorf("record %d is unfinished", draft.Number)
	}
	return nil
}

func (p *Progress) firstStop() (number int, found bool) {
	if len(p.Stops) == 0 {
		return 0, false
	}
	return p.Stops[0], true
}

// count adds records to the totals, or takes them off for a sign of -1.
func (p *Progress) count(f *format.Format, records []Record, sign int) {
	for i := range records {
		p.Records += sign
		if !records[i].Valid() {
			p.Invalid += sign
		}
		if records[i].due(f) {
			p.Due += sign
		}
	}
}
