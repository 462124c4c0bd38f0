package supervisor_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keydisc/supervisor"
)

// An office is a data directory, and a folder for files beside it, that a test runs commands on.
type office struct {
	*testing.T
	dir string
}

func newOffice(t *testing.T) *office { return &office{t, t.TempDir()} }

func (o *office) data() string { return filepath.Join(o.dir, "data") }

func (o *office) call(stdin string, args ...string) (stdout, stderr string, status int) {
	var out, errOut strings.Builder
	status = supervisor.Main(append(args, "--data", o.data()), strings.NewReader(stdin), &out, &errOut)
	return out.String(), errOut.String(), status
}

// feed runs a command that must succeed, and returns its standard output.
func (o *office) feed(stdin string, args ...string) string {
	o.Helper()
	stdout, stderr, status := o.call(stdin, args...)
	if status != 0 {
		o.Fatalf("%v: exit status %d\n%s%s", args, status, stdout, stderr)
	}
	return stdout
}

func (o *office) run(args ...string) string {
	o.Helper()
	return o.feed("", args...)
}

// refuse runs a command that must end with a status, and returns its standard error.
func (o *office) refuse(want int, stdin string, args ...string) string {
	o.Helper()
	stdout, stderr, status := o.call(stdin, args...)
	if status != want {
		o.Fatalf("%v: exit status %d, want %d\n%s%s", args, status, want, stdout, stderr)
	}
	return stderr
}

// write makes a file and returns its path.
func (o *office) write(name, text string) string {
	o.Helper()
	path := filepath.Join(o.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		o.Fatal(err)
	}
	return path
}

func (o *office) equal(what, got, want string) {
	o.Helper()
	if got != want {
		o.Fatalf("%s:\n%s\nwant:\n%s", what, got, want)
	}
}

func (o *office) contains(got, want string) {
	o.Helper()
	if !strings.Contains(got, want) {
		o.Fatalf("no %q in:\n%s", want, got)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
