package supervisor_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"
	"golang.org/x/text/encoding/unicode"
)

func TestKeysAsWindowsSavesThem(t *testing.T) {
	o, key := newOffice(t), signerOf("anna").PublicKey()
	wire := base64.StdEncoding.EncodeToString(key.Marshal())
	putty := "---- BEGIN SSH2 PUBLIC KEY ----\r\nComment: \"eddsa-key-20260302\"\r\n" + wire[:64] + "\r\n" + wire[64:] + "\r\n---- END SSH2 PUBLIC KEY ----\r\n"
	utf16 := must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(ssh.MarshalAuthorizedKey(key)))
	for _, file := range []string{putty, string(utf16)} {
		o.feed(file, "operator", "add", "anna", "--key", "-")
		o.contains(o.run("operator", "list"), ssh.FingerprintSHA256(key))
		o.run("operator", "remove", "anna")
	}
	for file, said := range map[string]string{
		putty + "nonsense":                       "standard input:6: this is not",
		strings.Replace(putty, wire[64:], "", 1): "standard input:1: this is not",
		"PuTTY-User-Key-File-3: ssh-ed25519":     "is a private key",
	} {
		o.contains(o.refuse(1, file, "operator", "add", "anna", "--key", "-"), said)
	}
}
