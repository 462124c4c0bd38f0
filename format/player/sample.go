package player

import "keydisc/format"

// A Sampler picks the records that are to be rekeyed: every nth of the
// unverified ones, and any that is INVALID or half rekeyed.
type Sampler struct {
	format      *format.Format
	every, seen int
}

// NewSampler returns a sampler to be given all of a batch's records in order.
// One for every single record brings back those that were passed over.
func NewSampler(f *format.Format, every int) *Sampler { return &Sampler{format: f, every: every} }

// Draw marks the next records in place, and keeps progress up to date.
func (s *Sampler) Draw(records []Record, progress *Progress) {
	progress.count(s.format, records, -1)
	for i := range records {
		record := &records[i]
		if record.Verification == Verified || !record.hasFieldToRekey(s.format) {
			continue
		}
		record.Verification = Unverified
		if s.seen++; s.seen%s.every != 0 && record.Valid() && record.Rekeyed == 0 {
			record.Verification = PassedOver
		}
	}
	progress.count(s.format, records, +1)
	progress.DueFrom = 0
}
