package main

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"keydisc/batch"
	"keydisc/format/player"
)

// The record of the guide's appendix II: ten fields of 60 characters in all, and 20 register characters.
const (
	recordFields = 10
	fieldLength  = 6
)

func recordSheet() string {
	var sheet strings.Builder
	sheet.WriteString("FORMAT TEN\nSUBFORMAT 1\n")
	for i := range recordFields {
		fmt.Fprintf(&sheet, "FIELD F%d length=%d type=%s\n", i, fieldLength, []string{"N", "AN"}[i%2])
	}
	sheet.WriteString("  DEFINE X01 6, DEFINE X02 6, DEFINE X03 8, MOVE F1 TO X01, MOVE F3 TO X02,\n")
	sheet.WriteString("  COMPUTE X03 = (X03 + F0) MOD 100000000, END SUBFORMAT,\nSUBFORMAT E\nFIELD length=0\n  END,\n")
	return sheet.String()
}

// randomRecord fills every position.
func randomRecord(random *rand.Rand) (record [recordFields * fieldLength]byte) {
	for i := range record {
		if i/fieldLength%2 == 0 {
			record[i] = '0' + byte(random.IntN(10))
		} else {
			record[i] = 'A' + byte(random.IntN(26))
		}
	}
	return record
}

func newRandom(seed int) *rand.Rand { return rand.New(rand.NewPCG(1976, uint64(seed))) }

func keyRecord(session *batch.Session, random *rand.Rand) {
	for i, char := range randomRecord(random) {
		if must(session.Press(player.Key{Char: rune(char)})); i%fieldLength == fieldLength-1 {
			must(session.Press(player.Key{Control: player.KeyEnter}))
		}
	}
}

func openRecordStore() *batch.Store {
	dir := newDir()
	keydisc(dir, recordSheet(), "trans", "-")
	return must(batch.Open(dir))
}

func openSession(store *batch.Store, name, format string) *batch.Session {
	session, _, err := store.Open(batch.Request{Batch: name, Format: format, Operator: "anna"})
	return must(session, err)
}

// fillBatch keys records, and waits for the disc after every so many.
func fillBatch(store *batch.Store, name string, records, flushEvery int) {
	session, random := openSession(store, name, "TEN"), newRandom(0)
	for i := 1; i <= records; i++ {
		if keyRecord(session, random); i%flushEvery == 0 {
			check(session.Flush())
		}
	}
	check(session.Close())
}
