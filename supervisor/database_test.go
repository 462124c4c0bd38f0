//go:build unix

package supervisor_test

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

const databasePassword = "hush-4711"

// A database is a PostgreSQL server of the test's own, on loopback and in a temporary folder.
type database struct {
	t        *testing.T
	bin, dir string
	port     int
	owner    *syscall.Credential // PostgreSQL will not run as root
	server   *exec.Cmd
}

func newDatabase(t *testing.T) *database {
	initdb, err := exec.LookPath("initdb")
	if debian := must(filepath.Glob("/usr/lib/postgresql/*/bin/initdb")); err != nil && len(debian) == 0 {
		t.Skip("PostgreSQL's initdb is not installed (Debian has it in postgresql)")
	} else if err != nil {
		initdb = debian[len(debian)-1]
	}
	d := &database{t: t, bin: filepath.Dir(initdb), dir: t.TempDir()}
	if os.Getuid() == 0 {
		nobody := must(user.Lookup("nobody"))
		uid, gid := must(strconv.Atoi(nobody.Uid)), must(strconv.Atoi(nobody.Gid))
		d.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
		d.check(os.Chmod(filepath.Dir(d.dir), 0o711))
		d.check(os.Chown(d.dir, uid, gid))
	}
	d.check(os.WriteFile(filepath.Join(d.dir, "password"), []byte(databasePassword), 0o644))
	command := d.command("initdb", "-D", "data", "-U", "keydisc", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "--no-sync")
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("initdb: %v\n%s", err, output)
	}
	d.port = quietPort(t)
	t.Cleanup(d.crash)
	d.start()
	return d
}

// quietPort returns a free port below those that systems hand out, so that
// no other connection is given it while the server is stopped.
func quietPort(t *testing.T) int {
	for range 100 {
		port := 20000 + rand.IntN(10000)
		if free, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil && free.Close() == nil {
			return port
		}
	}
	t.Fatal("there is no free port on loopback")
	return 0
}

func (d *database) check(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

func (d *database) command(program string, args ...string) *exec.Cmd {
	command := exec.Command(filepath.Join(d.bin, program), args...)
	command.Dir, command.Env, command.SysProcAttr = d.dir, []string{"LC_ALL=C"}, &syscall.SysProcAttr{Credential: d.owner}
	return command
}

func (d *database) url() string {
	return fmt.Sprintf("postgres://keydisc:%s@127.0.0.1:%d/postgres?sslmode=disable", databasePassword, d.port)
}

func (d *database) start() {
	d.server = d.command("postgres", "-D", "data", "-h", "127.0.0.1", "-p", strconv.Itoa(d.port), "-k", "", "-F", "-c", "shared_buffers=8MB")
	d.check(d.server.Start())
	d.await("SELECT 1", "1")
}

// crash stops the server at once, without finishing any transaction.
func (d *database) crash() {
	if d.server != nil {
		_ = d.server.Process.Signal(syscall.SIGQUIT)
		_ = d.server.Wait()
		d.server = nil
	}
}

// try returns the rows of the last statement, as lines of values between bars.
func (d *database) try(statements string) (string, error) {
	conn, err := pgx.Connect(d.t.Context(), d.url())
	if err != nil {
		return "", err
	}
	defer conn.Close(d.t.Context())
	results, err := conn.PgConn().Exec(d.t.Context(), statements).ReadAll()
	if err != nil {
		return "", err
	}
	var lines []string
	for _, row := range results[len(results)-1].Rows {
		values := make([]string, len(row))
		for i, value := range row {
			if values[i] = string(value); value == nil {
				values[i] = "NULL"
			}
		}
		lines = append(lines, strings.Join(values, "|"))
	}
	return strings.Join(lines, "\n"), nil
}

func (d *database) expect(statements, want string) {
	d.t.Helper()
	if got, err := d.try(statements); got != want || err != nil {
		d.t.Fatalf("%s: %v\n%s\nwant:\n%s", statements, err, got, want)
	}
}

func (d *database) await(query, want string) {
	d.t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if got, _ := d.try(query); got == want {
			return
		}
	}
	d.expect(query, want)
}
