package supervisor_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestCases runs testdata/cases, whose form the README there describes.
func TestCases(t *testing.T) {
	files := must(filepath.Glob("testdata/cases/*.cases"))
	if len(files) == 0 {
		t.Fatal("no cases")
	}
	for _, file := range files {
		for _, block := range strings.Split("\n"+string(must(os.ReadFile(file))), "\n=== ")[1:] {
			name, steps := readCase(block)
			t.Run(strings.TrimSuffix(filepath.Base(file), ".cases")+"/"+name, func(t *testing.T) {
				t.Parallel()
				(&caseRun{office: newOffice(t), create: []string{"--format", "T"}}).play(steps)
			})
		}
	}
}

type step struct {
	name      string
	arguments []string
	body      string
}

func readCase(block string) (name string, steps []step) {
	parts := strings.Split(block, "\n--- ")
	for _, part := range parts[1:] {
		head, body, _ := strings.Cut(part, "\n")
		words := strings.Fields(head)
		steps = append(steps, step{words[0], words[1:], strings.TrimRight(body, "\n")})
	}
	return strings.TrimSpace(parts[0]), steps
}

type caseRun struct {
	*office
	library string
	create  []string // flags for the first station
}

func (r *caseRun) play(steps []step) {
	for i, now := range steps {
		var next step
		if i+1 < len(steps) {
			next = steps[i+1]
		}
		r.step(now, next)
	}
	if r.create == nil {
		r.run("check")
	}
}

func (r *caseRun) step(now, next step) {
	switch now.name {
	case "library":
		r.library = now.body + "\n"
	case "sheet":
		r.translate(now.body+"\n", next)
	case "fields":
		r.translate("FORMAT T\nSUBFORMAT 1\n"+now.body+"\n    END SUBFORMAT,\nSUBFORMAT E\nFIELD length=0\n    END,\n", next)
	case "key", "rekey", "edit":
		r.station(now, next)
	case "close", "reopen", "set":
		r.command(next, "", append([]string{now.name, "B"}, now.arguments...)...)
	case "state":
		_, state, _ := strings.Cut(r.run("set", "B"), "\nstate ")
		state, _, _ = strings.Cut(state, "\n")
		r.equal("state", strings.TrimSpace(state), now.body)
	case "records":
		r.equal("records", r.records("B"), now.body)
	case "dump":
		dumped := r.run("dump", "B", "--as", "text", "--force")
		r.equal("dump", strings.TrimSuffix(strings.ReplaceAll(dumped, "\n", "|\n"), "\n"), now.body)
	case "audit":
		r.equal("audit", r.auditLines(), now.body)
	case "messages", "refused", "fails":
	default:
		r.Fatalf("unknown step %s", now.name)
	}
}

func (r *caseRun) translate(sheet string, next step) {
	file := r.write("t.sheet", r.library+sheet)
	if next.name != "refused" {
		r.run("trans", file)
		return
	}
	said := r.refuse(1, "", "trans", file)
	if !regexp.MustCompile(`t\.sheet:\d+:\d+: error ` + next.arguments[0] + ":").MatchString(said) {
		r.Fatalf("want error %s, got:\n%s", next.arguments[0], said)
	}
}

// command runs a command that must succeed, unless the next step says how it fails.
func (r *caseRun) command(next step, stdin string, args ...string) string {
	if next.name != "fails" {
		return r.feed(stdin, args...)
	}
	if said := r.refuse(1, stdin, args...); !strings.Contains(said, next.body) {
		r.Fatalf("%v failed with %q, want %q", args, said, next.body)
	}
	return ""
}

var bareError = regexp.MustCompile(`^ERROR \d+\.\d+$`)

func (r *caseRun) station(now, next step) {
	who := map[string]string{"key": "anna", "rekey": "bent", "edit": "bent"}[now.name]
	args := slices.Concat([]string{now.name, "B", "--operator", who, "--script", "-"}, r.create, now.arguments)
	got := slices.Collect(strings.Lines(r.command(next, now.body, args...)))
	r.create = nil
	var want string
	if next.name == "messages" {
		want = next.body + "\n"
	}
	for i, line := range strings.Split(want, "\n") {
		if i < len(got) && bareError.MatchString(line) && strings.HasPrefix(got[i], line+" ") {
			got[i] = line + "\n"
		}
	}
	r.equal("messages", strings.Join(got, ""), want)
}

// auditLines gives the audit trail without times, and with single spaces between the columns.
func (r *caseRun) auditLines() string {
	var lines []string
	for _, line := range strings.Split(strings.TrimSpace(r.run("audit", "B")), "\n")[1:] {
		lines = append(lines, strings.Join(strings.Fields(line)[1:], " "))
	}
	return strings.Join(lines, "\n")
}

// records spells a batch as the cases do.
func (o *office) records(name string) string {
	var lines []string
	for line := range strings.Lines(o.run("list", name, "--json")) {
		var record struct {
			Subformat string
			Valid     bool
			Fields    []struct {
				Text, Skipped string
				Valid         bool
			}
		}
		if err := json.Unmarshal([]byte(line), &record); err != nil {
			o.Fatal(err)
		}
		texts, flags := "", ""
		for _, field := range record.Fields {
			if field.Text != "" {
				texts += field.Text + "|"
			}
			flags += fieldFlags[fmt.Sprint(field.Skipped, " ", field.Valid)]
		}
		if record.Valid == strings.ContainsAny(flags, "!b?") {
			o.Fatalf("the validity of %s disagrees with its fields'", line)
		}
		if strings.Trim(flags, ".") != "" {
			texts += " " + flags
		}
		lines = append(lines, record.Subformat+" |"+texts)
	}
	return strings.Join(lines, "\n")
}

var fieldFlags = map[string]string{
	"no true": ".", "key true": "k", "statement true": "s", "no false": "!", "key false": "b", "statement false": "?",
}
