package main

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	_ "github.com/mattn/go-sqlite3"
	bolt "go.etcd.io/bbolt"

	"keydisc/batch"
	"keydisc/format/player"
)

func benchStore() {
	const stations = 200
	duration := scaled(5 * time.Second)
	peer := medianOf(3, func() float64 { return sqliteRate(duration) })
	report("SQLite, a commit a record", "%8.0f records a second", peer)
	for _, waiting := range []bool{false, true} {
		rate := medianOf(3, func() float64 { return storeRate(stations, duration, waiting) })
		manner := map[bool]string{false: "keying on, as stations do", true: "each waiting for its record"}[waiting]
		report(fmt.Sprint(stations, " stations, ", manner), "%8.0f records a second, %.1f times SQLite", rate, rate/peer)
	}
}

// sqliteRate uses one connection, which is SQLite's best: its writers only take turns.
func sqliteRate(duration time.Duration) float64 {
	db := must(sql.Open("sqlite3", filepath.Join(newDir(), "peer.db")+"?_journal_mode=WAL&_synchronous=FULL"))
	defer db.Close()
	db.SetMaxOpenConns(1)
	must(db.Exec("CREATE TABLE records (id INTEGER PRIMARY KEY, batch INTEGER, text BLOB)"))
	insert, random := must(db.Prepare("INSERT INTO records (batch, text) VALUES (1, ?)")), newRandom(0)
	records, began := 0, time.Now()
	for ; time.Since(began) < duration; records++ {
		record := randomRecord(random)
		must(insert.Exec(record[:]))
	}
	return float64(records) / time.Since(began).Seconds()
}

// storeRate keys every record key by key through the player, and counts those that are on disc.
func storeRate(stations int, duration time.Duration, waiting bool) float64 {
	store := openRecordStore()
	defer store.Close()
	sessions := make([]*batch.Session, stations)
	for i := range sessions {
		sessions[i] = openSession(store, batchName(i), "TEN")
	}
	var all sync.WaitGroup
	began := time.Now()
	for i, session := range sessions {
		all.Go(func() {
			for random := newRandom(i); time.Since(began) < duration; {
				if keyRecord(session, random); waiting {
					check(session.Flush())
				}
			}
			check(session.Flush())
		})
	}
	all.Wait()
	took, stored := time.Since(began), 0
	for _, session := range sessions {
		stored += session.Status().Stored
	}
	return float64(stored) / took.Seconds()
}

func benchSize() {
	records, store := scaled(100_000), openRecordStore()
	dir := store.Dir()
	check(store.Close())
	empty := usedBytes(dir)
	store = must(batch.Open(dir))
	fillBatch(store, "B", records, 1)
	check(store.Close())
	report(fmt.Sprint(records, " records, a commit each"), "%.1f bytes of used pages a record; the RC 3600 took 99",
		float64(usedBytes(dir)-empty)/float64(records))
}

func usedBytes(dir string) (used int64) {
	db := must(bolt.Open(filepath.Join(dir, batch.FileName), 0o600, nil))
	defer db.Close()
	check(db.View(func(tx *bolt.Tx) error {
		used = tx.Size() - int64(db.Stats().FreePageN*db.Info().PageSize)
		return nil
	}))
	return used
}

func benchSeek() {
	store := openRecordStore()
	defer store.Close()
	sizes := []int{scaled(1000), scaled(100_000)}
	var reopening, going [2][]time.Duration
	for i, size := range sizes {
		fillBatch(store, batchName(i), size, 1000)
	}
	for range 200 {
		for i, size := range sizes {
			var session *batch.Session
			reopening[i] = append(reopening[i], timed(func() { session = openSession(store, batchName(i), "") }))
			for range 10 {
				key := player.Key{Control: player.KeyRecord, Argument: strconv.Itoa(1 + rand.IntN(size))}
				going[i] = append(going[i], timed(func() { must(session.Press(key)) }))
			}
			must(session.Press(player.Key{Control: player.KeyRecord, Argument: strconv.Itoa(size + 1)}))
			check(session.Close())
		}
	}
	row := func(what string, times [2][]time.Duration) {
		small, large := median(times[0]), median(times[1])
		report(what, "%v in %d records, %v in %d: %.2f times", large, sizes[1], small, sizes[0], float64(large)/float64(small))
	}
	row("reopening", reopening)
	row("going to a record", going)
}
