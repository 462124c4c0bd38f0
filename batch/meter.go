package batch

import (
	"math/rand/v2"
	"time"

	"keydisc/format"
	"keydisc/format/player"
)

const (
	// longestGap is the most time between two keys that is work. More is a pause.
	longestGap = time.Minute
	// countsEvery is how often a session's counts go to disc with a write that is made anyway.
	countsEvery = time.Minute
)

// A Feed is where a session's keys come from.
type Feed uint8

// The feeds.
const (
	ByHand   Feed = iota
	ByScript      // counted, but its speed is nobody's
	ByImport      // not keying at all
)

// A Monitor is told of the store's work as it happens. Its methods must be quick.
type Monitor interface {
	Observed(player.Observation)
	KeyHandled(took time.Duration)
	Committed(took time.Duration, err error)
}

// A meter counts a session's work. It belongs to whoever holds the session's lock.
type meter struct {
	session *Session
	feed    Feed
	began   time.Time

	now, lastKey time.Time // of the key in hand, and of the one before
	leaving      bool      // the key in hand is ESCAPE

	gauges  []*gauge // the last is in use
	written int      // those before this one are complete on disc, or on their way
	saved   time.Time
	unsaved bool
}

// A gauge is a stint that is being counted.
type gauge struct {
	stint
	midnight time.Time
	fields   [][]Counts // by subformat, made when first needed; then by field, with NoField first
}

// before prepares for a key.
func (m *meter) before(key player.Key) {
	if m.feed != ByImport {
		m.now, m.leaving = m.session.ledger.store.Now(), key.Control == player.KeyEscape
	}
}

// after tells the monitor how long the key took.
func (m *meter) after() {
	if store := m.session.ledger.store; store.Monitor != nil && m.feed != ByImport && !m.leaving {
		store.Monitor.KeyHandled(store.Now().Sub(m.now))
	}
}

func (m *meter) observe(seen player.Observation) {
	if m.feed == ByImport || m.now.IsZero() {
		return
	}
	g := m.gauge(seen.Mode)
	counts := g.at(m.session.format, seen.Subformat, seen.Field)
	switch seen.Happening {
	case player.KeyPressed:
		counts.Keys++
		if gap := m.now.Sub(m.lastKey); m.feed == ByHand && 0 <= gap && gap <= longestGap {
			counts.TimedKeys++
			counts.Time += gap
		}
		m.lastKey = m.now
	case player.FieldRefused:
		counts.Refusals++
	case player.RecordKeyed:
		counts.Records++
	case player.VerifierErred:
		counts.VerifierErrors++
	case player.KeyerErred:
		g.charge(seen.Keyer, fieldName(m.session.format, seen.Subformat, seen.Field))
	}
	m.unsaved = true
	if monitor := m.session.ledger.store.Monitor; monitor != nil {
		monitor.Observed(seen)
	}
}

// gauge returns the one for the key in hand: another day or mode is another stint.
func (m *meter) gauge(mode player.Mode) *gauge {
	if len(m.gauges) > 0 {
		if last := m.gauges[len(m.gauges)-1]; last.Mode == mode && m.now.Before(last.midnight) {
			return last
		}
	}
	s := m.session
	year, month, day := m.now.Date()
	g := &gauge{
		stint: stint{
			key:   stintKey(s.id, DayOf(m.now), rand.Uint64()),
			Batch: s.info.Name, Format: s.format.Name, Operator: s.operator, Mode: mode,
		},
		midnight: time.Date(year, month, day+1, 0, 0, 0, 0, m.now.Location()),
		fields:   make([][]Counts, len(s.format.Subformats)),
	}
	m.gauges = append(m.gauges, g)
	return g
}

func (g *gauge) at(f *format.Format, subformat, field int) *Counts {
	if g.fields[subformat] == nil {
		g.fields[subformat] = make([]Counts, 1+len(f.Subformats[subformat].Fields))
	}
	return &g.fields[subformat][field-player.NoField]
}

// fieldName names a field within its format, and is empty for NoField.
func fieldName(f *format.Format, subformat, field int) string {
	if field == player.NoField {
		return ""
	}
	return f.Subformats[subformat].Name + "." + player.FieldLabel(&f.Subformats[subformat], field)
}

// due returns the stints that a write should take along, which is seldom any.
func (m *meter) due() []stint {
	if !m.unsaved || !m.leaving && m.now.Sub(m.saved).Abs() < countsEvery {
		return nil
	}
	stints := m.read(m.written)
	m.written, m.saved, m.unsaved = len(m.gauges)-1, m.now, false
	return stints
}

// read returns copies of the stints from one on.
func (m *meter) read(from int) (stints []stint) {
	for _, g := range m.gauges[from:] {
		read := g.stint
		read.Charges, read.Fields = append([]charge(nil), g.Charges...), map[string]Counts{}
		for subformat, fields := range g.fields {
			for i, counts := range fields {
				if counts != (Counts{}) {
					name := fieldName(m.session.format, subformat, i+player.NoField)
					read.Fields[name] = read.Fields[name].Plus(counts)
				}
			}
		}
		stints = append(stints, read)
	}
	return stints
}

// total returns all that the session has counted.
func (m *meter) total() (total Counts) {
	for _, g := range m.gauges {
		for _, fields := range g.fields {
			for _, counts := range fields {
				total = total.Plus(counts)
			}
		}
	}
	return total
}
