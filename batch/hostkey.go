package batch

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"

	bolt "go.etcd.io/bbolt"
	"golang.org/x/crypto/ssh"
)

// makeHostKey runs once, with the making of the store, so that a backup holds the key too.
func makeHostKey(meta *bolt.Bucket) error {
	seed := make([]byte, ed25519.SeedSize)
	if _, err := rand.Read(seed); err != nil {
		return err
	}
	return meta.Put(hostKeyKey, seed)
}

// HostKey returns the server's SSH host key.
func (s *Store) HostKey() (ssh.Signer, error) {
	var seed []byte
	err := s.view(func(tx *bolt.Tx) error {
		if seed = bytes.Clone(tx.Bucket(metaBucket).Get(hostKeyKey)); len(seed) != ed25519.SeedSize {
			return damaged("the host key", errGarbled.Error())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(seed))
}
