package supervisor_test

import (
	"crypto/ed25519"
	"encoding/csv"
	"encoding/json"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"keydisc/supervisor"
)

const remarkSheet = `FORMAT REMARK
SUBFORMAT 1
FIELD TEXT length=6 type=AN
    END SUBFORMAT,
SUBFORMAT E
FIELD length=0
    END,
`

func newRemarkOffice(t *testing.T) *office {
	o := newOffice(t)
	o.feed(remarkSheet, "trans", "-")
	return o
}

func TestExitStatuses(t *testing.T) {
	o := newRemarkOffice(t)
	o.run("key", "B", "--format", "remark", "--script", "-")
	for _, test := range []struct {
		status int
		call   string
		said   string
	}{
		{2, "lsit B", `unknown command "lsit"`},
		{2, "close", "and this has 0 arguments"},
		{2, "list B --colour", "unknown flag"},
		{2, "operator", "needs one of its commands"},
		{2, "operator ad anna", `no command "ad"`},
		{2, "operator add anna", "--key FILE or --password-stdin"},
		{2, "import B1", "the call is `keydisc import BATCH FILE --format NAME"},
		{2, "dump B1 -o b1.JSON", "no dump is a .json file"},
		{2, "set B --sample 0", "from 1 up"},
		{1, "list NONE", "there is no batch NONE"},
		{1, "key NONE --script -", "add --format NAME"},
		{1, "key NONE --format NONE --script -", "no format NONE"},
		{1, "key a/b --format REMARK --script -", "no batch name"},
		{1, "key B --format FORM --script -", "keyed under format REMARK, not FORM"},
		{1, "key B --auto-enter --script -", "with `set`"},
		{1, "key B --script missing.keys", "missing.keys"},
		{1, "key B", "needs a terminal"},
		{1, "reopen B", "is open already"},
	} {
		o.contains(o.refuse(test.status, "", strings.Fields(test.call)...), test.said)
	}
}

func TestAWrongScriptKeysNothing(t *testing.T) {
	o := newRemarkOffice(t)
	o.contains(o.refuse(1, "a<ENTER>\n<ENTRE>", "key", "B", "--format", "REMARK", "--script", "-"), "standard input:2:1: there is no key")
	o.refuse(1, "", "list", "B")
}

func TestListAndAuditForms(t *testing.T) {
	o := newRemarkOffice(t)
	o.feed("plain<ENTER>x<BYPASS><RECORD 1>=1+1<ENTER>", "key", "b", "--format", "REMARK", "--operator", "anna", "--script", "-")
	o.equal("list", o.run("list", "B"), "     1  1 |=1+1  |\n     2  1 |x     |  INVALID: TEXT\n")

	rows := must(csv.NewReader(strings.NewReader(o.run("audit", "B", "--csv"))).ReadAll())
	o.equal("CSV", strings.Join(rows[2][1:], ","), "anna,KEY,change,1,TEXT,plain ,'=1+1  ,anna,")

	var entry struct{ Old, New string }
	if err := json.Unmarshal([]byte(strings.Split(o.run("audit", "B", "--json"), "\n")[1]), &entry); err != nil {
		t.Fatal(err)
	}
	o.equal("JSON", entry.Old+entry.New, "plain =1+1  ")
}

func TestOperators(t *testing.T) {
	o := newOffice(t)
	public, _, _ := ed25519.GenerateKey(nil)
	key := must(ssh.NewPublicKey(public))
	line := strings.TrimSpace(string(ssh.MarshalAuthorizedKey(key)))
	listed := func() string { return strings.Join(strings.Fields(o.run("operator", "list"))[4:], " ") }

	o.run("operator", "add", "Anna", "--key", o.write("anna.pub", "\ufeff# from Notepad\r\n"+line+" anna@desk\r\n"))
	o.feed("secret\r\n", "operator", "add", "anna", "--password-stdin", "--supervisor")
	o.equal("operators", listed(), "anna supervisor yes "+ssh.FingerprintSHA256(key))

	for text, said := range map[string]string{
		"-----BEGIN OPENSSH PRIVATE KEY-----": "is a private key",
		line + "\nssh-rsa nonsense":           "standard input:2: this is not an OpenSSH public key",
		`from="10.0.0.1" ` + line:             "would not enforce the option from",
		"":                                    "holds no key",
	} {
		o.contains(o.refuse(1, text, "operator", "add", "bent", "--key", "-"), said)
	}
	o.contains(o.refuse(1, "\n", "operator", "add", "bent", "--password-stdin"), "the password is empty")
	o.contains(o.refuse(1, "", "operator", "remove", "bent"), "there is no operator bent")

	o.run("operator", "remove", "anna", "--key", ssh.FingerprintSHA256(key))
	o.equal("operators", listed(), "anna supervisor yes")
	o.run("operator", "remove", "anna")
	o.equal("operators", listed(), "")
}

func TestNoOutputOverwritesTheDataFile(t *testing.T) {
	o := newRemarkOffice(t)
	o.contains(o.refuse(1, "", "backup", filepath.Join(o.data(), "keydisc.db"), "--overwrite"), "is a data file")
	o.run("check")
}

// An endless input must be refused by its beginning, not copied until the disc is full.
func TestWhatIsNoSavedBatchOrBackupIsRefusedAtOnce(t *testing.T) {
	for _, command := range []string{"load", "restore"} {
		input := strings.NewReader(strings.Repeat("y\n", 1<<20))
		status := supervisor.Main([]string{command, "-", "--data", t.TempDir()}, input, io.Discard, io.Discard)
		if read := input.Size() - int64(input.Len()); status != 1 || read > 1<<16 {
			t.Errorf("%s: exit status %d after %d bytes", command, status, read)
		}
	}
}
