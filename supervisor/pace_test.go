package supervisor_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"keydisc/supervisor"
)

// A fuse is a context that is interrupted when it has been looked at so many times.
type fuse struct {
	context.Context
	looks     atomic.Int64
	interrupt context.CancelCauseFunc
}

func (f *fuse) Err() error {
	if f.looks.Add(-1) < 0 {
		f.interrupt(errors.New("interrupted"))
	}
	return f.Context.Err()
}

func (o *office) interruptAfter(looks int64, args []string) (stderr string, status int) {
	var (
		f      fuse
		errOut strings.Builder
	)
	f.Context, f.interrupt = context.WithCancelCause(o.Context())
	f.looks.Store(looks)
	status = supervisor.RunUntil(&f, &errOut, append(args, "--data", o.data())...)
	if status == 0 && f.Context.Err() != nil {
		o.Errorf("%v saw an interruption and reported success", args)
	}
	return errOut.String(), status
}

func TestLongWorkCanBeInterruptedAndLeavesNothing(t *testing.T) {
	o := newCardOffice(t)
	var cards strings.Builder
	cards.WriteString("town,age\n")
	for i := range 6000 {
		fmt.Fprintf(&cards, "T%d,%d\n", i, i%100)
	}
	o.run("import", "B", o.write("cards.csv", cards.String()), "--format", "CARD")
	o.run("save", "B", "-o", filepath.Join(o.dir, "saved"))
	o.run("dump", "B", "--unverified", "--as", "aws", "-o", filepath.Join(o.dir, "tape"))
	holdings := func() string {
		return fmt.Sprint(o.run("batches"), o.run("library"), must(filepath.Glob(filepath.Join(o.dir, "*"))))
	}
	for _, command := range []string{
		"import NEW ./cards.csv --format CARD", "disct TOWNS ./cards.csv", "new TOWN --from ./cards.csv",
		"dump B --unverified --as csv -o ./out.csv", "dump B --unverified --as xlsx -o ./out.xlsx", "tape list ./tape", "tape read ./tape",
		"list B", "audit B", "check", "check B", "save B -o ./out.saved", "load ./saved --name COPY", "backup ./out.backup",
	} {
		args := strings.Fields(command)
		for i := range args {
			args[i] = strings.Replace(args[i], "./", o.dir+string(os.PathSeparator), 1)
		}
		before := holdings()
		// Opening the store takes the first look.
		for looks := int64(1); ; looks *= 3 {
			stderr, status := o.interruptAfter(looks, args)
			if status == 0 && looks == 1 {
				t.Errorf("%s never looks for an interruption", command)
			}
			if status == 0 {
				break
			}
			o.contains(stderr, "interrupted")
			o.equal(fmt.Sprintf("after %s was interrupted at look %d", command, looks), holdings(), before)
		}
	}
	o.run("check")
}

func TestAnInterruptedScriptKeepsWhatItHasKeyed(t *testing.T) {
	o := newCardOffice(t)
	script := o.write("keys", strings.Repeat("Ribe<ENTER>42<ENTER>", 100))
	stderr, status := o.interruptAfter(100, []string{"key", "B", "--format", "CARD", "--script", script})
	o.equal("the outcome", fmt.Sprint(status, " ", stderr), "1 keydisc: "+script+": interrupted\n")
	if kept := strings.Count(o.run("dump", "B", "--force", "--as", "csv"), "Ribe,42\n"); kept < 10 || kept > 12 {
		t.Errorf("%d records are kept, of the dozen that 100 keys make", kept)
	}
}

func TestInputThatIsCutOffIsNotTakenForWhole(t *testing.T) {
	f := newFloor(t)
	for command, input := range map[string]string{
		"import B - --format CARD":       "town,age\nRibe,42\n",
		"key C --script - --format CARD": "Ribe<ENTER>42<ENTER>",
		"trans -":                        "TABLE TOWNS AN 4\n    'Ribe'\n",
	} {
		client := f.logIn("boss")
		session := must(client.NewSession())
		in := must(session.StdinPipe())
		if err := session.Start(command); err != nil {
			t.Fatal(err)
		}
		must(io.WriteString(in, input))
		client.Close()
		f.equal("the status of "+command, f.logged(`name=`+strings.Fields(command)[0]+` by=boss status=(\d)`), "1")
	}
	f.equal("batches", f.run("batches", "--json"), "")
	f.refuse(1, "", "library", "show", "TOWNS")
}
