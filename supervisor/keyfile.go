package supervisor

import (
	"encoding/base64"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/crypto/ssh"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"keydisc/supervisor/internal/host"
)

// maxKeyFile is the size of the largest file of public keys, in bytes.
const maxKeyFile = 1 << 20

// readCredentialFile follows a byte order mark, since PowerShell's > writes UTF-16.
func (c *call) readCredentialFile(name string) (string, error) {
	data, err := c.ReadFile(name, maxKeyFile)
	if err == nil {
		data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	}
	return string(data), err
}

// puttyKey matches a public key as PuTTYgen saves it (RFC 4716), and picks out what follows its headers.
var puttyKey = regexp.MustCompile(`(?s)---- BEGIN SSH2 PUBLIC KEY ----.*?\n([A-Za-z0-9+/=\r\n]+)---- END SSH2 PUBLIC KEY ----`)

// asOpenSSH rewrites a match of puttyKey on its first line. The other lines stay, empty, for the sake of line numbers.
func asOpenSSH(block string) string {
	wire, _ := base64.StdEncoding.DecodeString(puttyKey.FindStringSubmatch(block)[1]) // what is cut short does not parse
	key, err := ssh.ParsePublicKey(wire)
	if err != nil {
		return block
	}
	return strings.TrimSpace(string(ssh.MarshalAuthorizedKey(key))) + strings.Repeat("\n", strings.Count(block, "\n"))
}

// readKeys reads a file of public keys, one a line.
func (c *call) readKeys(name string) (keys []ssh.PublicKey, err error) {
	text, err := c.readCredentialFile(name)
	if err != nil {
		return nil, err
	}
	if strings.Contains(text, "PRIVATE KEY") || strings.HasPrefix(text, "PuTTY-User-Key-File") {
		return nil, fmt.Errorf("%s is a private key: give the public one, whose name ends in .pub", host.Label(name))
	}
	for i, line := range strings.Split(puttyKey.ReplaceAllStringFunc(text, asOpenSSH), "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		key, _, options, _, err := ssh.ParseAuthorizedKey([]byte(line))
		if err != nil {
			return nil, fmt.Errorf("%s:%d: this is not an OpenSSH public key, such as `ssh-ed25519 AAAA...`", host.Label(name), i+1)
		}
		if len(options) > 0 {
			return nil, fmt.Errorf("%s:%d: keydisc would not enforce the option %s: remove it", host.Label(name), i+1, options[0])
		}
		keys = append(keys, key)
	}
	if len(keys) == 0 {
		return nil, fmt.Errorf("%s holds no key", host.Label(name))
	}
	return keys, nil
}
