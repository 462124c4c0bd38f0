package station

import (
	"slices"

	"golang.org/x/crypto/ssh"

	"keydisc/batch"
	"keydisc/station/internal/sshd"
)

// A door lets in the store's operators. A login's credential is the public key
// or the password hash that proved it, so it lapses when that is removed or changed,
// and when the operator's role is.
type door struct{ store *batch.Store }

// operator returns the zero Operator, whom nothing proves, for an unknown name.
func (d door) operator(name string) *batch.Operator {
	operator, err := d.store.Operator(name)
	if err != nil {
		return &batch.Operator{}
	}
	return &operator
}

func (d door) ByKey(name string, key ssh.PublicKey) (sshd.Login, bool) {
	operator := d.operator(name)
	return sshd.Login{Name: operator.Name, Credential: string(key.Marshal()), Supervisor: operator.Supervisor}, operator.HasKey(key)
}

func (d door) ByPassword(name, password string) (sshd.Login, bool) {
	operator := d.operator(name)
	return sshd.Login{Name: operator.Name, Credential: string(operator.PasswordHash), Supervisor: operator.Supervisor}, operator.HasPassword(password)
}

func (d door) Honours(login sshd.Login) bool {
	operator := d.operator(login.Name)
	if login.Supervisor != operator.Supervisor {
		return false // an open menu or console has the role that it began with
	}
	isCredential := func(known []byte) bool { return string(known) == login.Credential }
	return isCredential(operator.PasswordHash) || slices.ContainsFunc(operator.Keys, isCredential)
}
