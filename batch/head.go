package batch

import (
	"keydisc/format/player"
)

// A head is the part of a batch that changes with every field keyed.
type head struct {
	revision  int // grows whenever the records come to read differently
	logged    int // entries that stations have added to the audit trail
	nextGroup groupID
	order     order
	progress  player.Progress
}

// encodeHead writes over scratch, which may be nil.
func (c codec) encodeHead(h *head, scratch []byte) []byte {
	p, mark := &h.progress, &h.progress.Bookmark
	data := scratch[:0]
	for _, count := range []int{h.revision, h.logged, p.Records, p.Invalid, p.Due, p.DueFrom, int(h.nextGroup), len(h.order)} {
		data = appendCount(data, count)
	}
	for _, run := range h.order {
		data = appendCount(appendCount(appendCount(data, int(run.first)), run.groups), run.size)
	}
	data = appendCount(appendFlag(data, p.Ended), len(p.Stops))
	for _, stop := range p.Stops {
		data = appendCount(data, stop)
	}
	data = appendCount(data, len(p.Drafts))
	for i := range p.Drafts {
		draft := &p.Drafts[i]
		data = appendCursor(c.appendRecord(appendCount(data, draft.Number), &draft.Record), draft.Cursor)
	}
	data = c.appendPerson(append(data, byte(mark.Mode)), mark.Operator)
	data = appendCursor(appendFlag(appendCount(data, mark.Record), mark.New), mark.Cursor)
	if data = appendFlag(data, mark.Work != nil); mark.Work != nil {
		data = c.appendRecord(data, mark.Work)
	}
	return seal(data)
}

func (c codec) decodeHead(data []byte) (h head, err error) {
	r, p, mark := unseal(data), &h.progress, &h.progress.Bookmark
	h.revision, h.logged = r.count(), r.count()
	p.Records, p.Invalid, p.Due, p.DueFrom = r.count(), r.count(), r.count(), r.count()
	h.nextGroup = groupID(r.count())
	for range r.length() {
		h.order = append(h.order, run{first: groupID(r.count()), groups: r.count(), size: r.below(player.GroupSize + 1)})
	}
	p.Ended = r.flag()
	for range r.length() {
		p.Stops = append(p.Stops, r.count())
	}
	for range r.length() {
		p.Drafts = append(p.Drafts, player.Draft{Number: r.count(), Record: c.readRecord(r, nil), Cursor: readCursor(r)})
	}
	mark.Mode, mark.Operator = player.Mode(r.below(int(player.ModeEdit)+1)), c.readPerson(r)
	mark.Record, mark.New, mark.Cursor = r.count(), r.flag(), readCursor(r)
	if r.flag() {
		mark.Work = new(c.readRecord(r, nil))
	}
	return h, r.finish()
}

func appendCursor(data []byte, cursor player.Cursor) []byte {
	return appendFlag(appendText(appendCount(data, cursor.Field), cursor.Typed), cursor.Emptied)
}

func readCursor(r *reader) player.Cursor {
	return player.Cursor{Field: r.count(), Typed: r.text(), Emptied: r.flag()}
}
