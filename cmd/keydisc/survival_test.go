//go:build unix

package main

import (
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
)

var kills = flag.Int("kills", 4, "how many times to kill the server")

func TestKillLosesNoRecordThatWasCountedAsStored(t *testing.T) {
	// Every kill is followed by a check of all that is stored, so a long run starts afresh now and then.
	const killsInOneDirectory = 10
	random := rand.New(rand.NewPCG(19, 76))
	for left := *kills; left > 0; left -= killsInOneDirectory {
		killRepeatedly(t, min(left, killsInOneDirectory), random)
	}
}

func killRepeatedly(t *testing.T, kills int, random *rand.Rand) {
	const stations = 8
	site := newSite(t, t.TempDir())
	stored := make([]int, stations)

	for kill := range kills {
		server, address := site.serve()
		var storing, keying sync.WaitGroup
		counted := make([]int, stations)
		for i := range stations {
			storing.Add(1)
			keying.Go(func() { counted[i] = site.keyUntilCutOff(address, i, stored[i], sync.OnceFunc(storing.Done)) })
		}
		storing.Wait()
		time.Sleep(time.Duration(random.IntN(50_000)) * time.Microsecond)
		_, _ = server.Process.Kill(), server.Wait()
		keying.Wait()

		site.run("", "check")
		for i := range stations {
			before := stored[i]
			stored[i] = strings.Count(site.run("", "list", fmt.Sprint("B", i)), "\n")
			if stored[i] < counted[i] || counted[i] <= before {
				t.Fatalf("kill %d, station %d: from %d records, %d were counted as stored, and %d are there", kill+1, i, before, counted[i], stored[i])
			}
		}
	}
	t.Logf("records after %d kills: %v", kills, stored)
}

func TestAFloodHoldsUpNoOne(t *testing.T) {
	s := newSite(t, t.TempDir())
	server, address := s.serve()
	client, keys, output := s.sit(address, "FLOOD")
	defer client.Close()
	go io.Copy(io.Discard, output) //nolint:errcheck // it ends with the connection
	flooding := make(chan struct{})
	go func() {
		// More than the channel's window, so the flood is being read when the other station begins.
		burst := []byte(strings.Repeat("9\x7fx\r\x15\x1b[", 4096))
		for sent := 0; ; sent++ {
			if _, err := keys.Write(burst); err != nil {
				return
			}
			if sent == 100 {
				close(flooding)
			}
		}
	}()
	<-flooding

	stopped := make(chan error, 1)
	counted := s.keyUntilCutOff(address, 0, 0, sync.OnceFunc(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		go func() { stopped <- server.Wait() }()
	}))
	if err := <-stopped; err != nil || counted == 0 {
		t.Errorf("beside a flood, %d records were stored, and the server ended with %v", counted, err)
	}
}

var storedCount = regexp.MustCompile(`Stored (\d+)`)

// keyUntilCutOff keys flat out, and returns the last count of stored records
// on its status line. It calls storing once that has grown.
func (s site) keyUntilCutOff(address string, station, stored int, storing func()) (counted int) {
	defer storing()
	client, keys, output := s.sit(address, fmt.Sprint("B", station))
	defer client.Close()
	go func() {
		const clearRecord = "\x18" // the last kill may have left half a record
		_, err := io.WriteString(keys, clearRecord)
		for number := stored + 1; err == nil; number++ {
			_, err = fmt.Fprintf(keys, "%d\r%s\r", number, strings.Repeat("x", number%40))
		}
	}()

	screen, buffer := vt.NewEmulator(80, 24), make([]byte, 32<<10)
	for {
		n, err := output.Read(buffer)
		must(screen.Write(buffer[:n]))
		if match := storedCount.FindStringSubmatch(screen.String()); match != nil {
			counted = must(strconv.Atoi(match[1]))
		}
		if counted > stored {
			storing()
		}
		if err != nil {
			return counted
		}
	}
}
