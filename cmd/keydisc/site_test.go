//go:build unix

package main

import (
	"bufio"
	"crypto/ed25519"
	"errors"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"keydisc/supervisor"
)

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

// A site is a data directory, and the key of its operator.
type site struct {
	*testing.T
	dir string
	key ssh.Signer
}

func newSite(t *testing.T, dir string) site {
	s := site{t, dir, must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))))}
	s.run(serialSheet, "trans", "-")
	s.run(string(ssh.MarshalAuthorizedKey(s.key.PublicKey())), "operator", "add", "anna", "--key", "-")
	return s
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

// sit opens a station over SSH. The connection is cut after a minute, so that no test hangs.
func (s site) sit(address, batch string) (client *ssh.Client, keys io.Writer, output io.Reader) {
	client = must(ssh.Dial("tcp", address, &ssh.ClientConfig{
		User: "anna", Auth: []ssh.AuthMethod{ssh.PublicKeys(s.key)}, HostKeyCallback: ssh.InsecureIgnoreHostKey(),
	}))
	time.AfterFunc(time.Minute, func() { _ = client.Close() })
	session := must(client.NewSession())
	keys, output = must(session.StdinPipe()), must(session.StdoutPipe())
	if err := errors.Join(session.RequestPty("xterm", 24, 80, nil), session.Start("key "+batch+" --format SERIAL")); err != nil {
		panic(err)
	}
	return client, keys, output
}
