//go:build unix

package main

import (
	"bufio"
	"crypto/ed25519"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"golang.org/x/crypto/ssh"

	"keydisc/supervisor"
)

var kills = flag.Int("kills", 4, "how many times to kill the server")

const asKeydisc = "KEYDISC_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asKeydisc) != "" {
		main()
	}
	os.Exit(m.Run())
}

// Each record holds its own number, which the format checks against a count in a register.
const serialSheet = `FORMAT SERIAL
SUBFORMAT 1
FIELD NUMBER length=7 type=N
    DEFINE X01 7, COMPUTE X01 = X01 + 1, IF NUMBER <> X01 THEN ALARM 'OUT OF STEP',
FIELD FILLER length=40 type=AN
    END SUBFORMAT,
SUBFORMAT E
FIELD length=0
    END,
`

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
	site := site{t, t.TempDir(), must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))))}
	site.run(serialSheet, "trans", "-")
	site.run(string(ssh.MarshalAuthorizedKey(site.key.PublicKey())), "operator", "add", "anna", "--key", "-")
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

type site struct {
	*testing.T
	dir string
	key ssh.Signer
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s site) run(stdin string, args ...string) string {
	s.Helper()
	var out, said strings.Builder
	if supervisor.Main(append(args, "--data", s.dir), strings.NewReader(stdin), &out, &said) != 0 {
		s.Fatalf("%v:\n%s%s", args, &out, &said)
	}
	return out.String()
}

var listening = regexp.MustCompile(`listening on ([\d.:]+)`)

func (s site) serve() (server *exec.Cmd, address string) {
	server = exec.CommandContext(s.Context(), os.Args[0], "serve", "--listen", "127.0.0.1:0", "--metrics", "", "--data", s.dir)
	server.Env = append(os.Environ(), asKeydisc+"=1")
	log := must(server.StderrPipe())
	if err := server.Start(); err != nil {
		s.Fatal(err)
	}
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if match := listening.FindStringSubmatch(lines.Text()); match != nil {
			go io.Copy(io.Discard, log) //nolint:errcheck // it ends with the server
			return server, match[1]
		}
		s.Log(lines.Text())
	}
	s.Fatal("the server did not start")
	return nil, ""
}

var storedCount = regexp.MustCompile(`Stored (\d+)`)

// keyUntilCutOff keys flat out, and returns the last count of stored records
// on its status line. It calls storing once that has grown.
func (s site) keyUntilCutOff(address string, station, stored int, storing func()) (counted int) {
	defer storing()
	client := must(ssh.Dial("tcp", address, &ssh.ClientConfig{
		User: "anna", Auth: []ssh.AuthMethod{ssh.PublicKeys(s.key)}, HostKeyCallback: ssh.InsecureIgnoreHostKey(),
	}))
	defer client.Close()
	defer time.AfterFunc(time.Minute, func() { _ = client.Close() }).Stop()
	session := must(client.NewSession())
	keys, output := must(session.StdinPipe()), must(session.StdoutPipe())
	if err := session.RequestPty("xterm", 24, 80, nil); err != nil {
		panic(err)
	}
	if err := session.Start(fmt.Sprintf("key B%d --format SERIAL", station)); err != nil {
		panic(err)
	}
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
