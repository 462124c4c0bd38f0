package batch

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	bolt "go.etcd.io/bbolt"
)

// A backup is a line with its version and a size, that many bytes of bbolt file,
// and the SHA-256 of those: bbolt has no checksums of its own on data pages.
const (
	backupHeading = "keydisc backup %d %d\n"
	backupVersion = 1
)

// ErrHasData is Restore's refusal of a directory that has a data file.
var ErrHasData = errors.New("holds data already")

// Backup writes the whole store as it is at one moment, while keying goes on.
func (s *Store) Backup(to io.Writer) error {
	return s.view(func(tx *bolt.Tx) error {
		out, digest := bufio.NewWriterSize(to, 256<<10), sha256.New()
		fmt.Fprintf(out, backupHeading, backupVersion, tx.Size())
		if _, err := tx.WriteTo(io.MultiWriter(out, digest)); err != nil {
			return err
		}
		_, _ = out.Write(digest.Sum(nil)) // Flush has the error
		return out.Flush()
	})
}

// Restore makes a data directory hold a backup, and changes nothing unless that is whole.
// With displace, a data file that is there but not in use is kept under the name returned.
func Restore(dir string, backup io.Reader, displace bool) (kept string, err error) {
	if err := makePrivate(dir); err != nil {
		return "", err
	}
	path := filepath.Join(dir, FileName)
	if _, err := checkRestorable(path, displace); err != nil {
		return "", err
	}
	draft := path + ".restore-" + rand.Text()
	defer os.Remove(draft)
	if err := unpackBackup(bufio.NewReader(backup), draft); err != nil {
		return "", err
	}
	if _, err := inspect(draft); err != nil {
		return "", fmt.Errorf("the backup cannot be used: %w", err)
	}
	occupied, err := checkRestorable(path, displace) // unpacking may have taken long
	if err != nil {
		return "", err
	}
	if occupied {
		kept = path + ".before-" + time.Now().Format("20060102-150405.000")
		// With a link, there is no moment at which a starting server would find no file and make one.
		if os.Link(path, kept) != nil {
			err = os.Rename(path, kept)
		}
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		return "", err
	}
	return kept, syncDir(dir)
}

func checkRestorable(path string, displace bool) (occupied bool, err error) {
	switch _, err := inspect(path); {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case errors.Is(err, ErrBusy), errors.Is(err, fs.ErrPermission):
		return true, err
	case !displace:
		return true, fmt.Errorf("%s %w", filepath.Dir(path), ErrHasData)
	}
	return true, nil
}

func unpackBackup(backup *bufio.Reader, path string) error {
	var version, size int64
	heading, err := backup.ReadSlice('\n')
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull) {
		return err
	}
	if _, err := fmt.Sscanf(string(heading), backupHeading, &version, &size); err != nil {
		return errors.New("this is not a file that `keydisc backup` wrote")
	}
	if version != backupVersion {
		return fmt.Errorf("the backup has version %d, and this keydisc knows only %d: use a newer keydisc", version, backupVersion)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	defer file.Close()
	digest, sum := sha256.New(), make([]byte, sha256.Size)
	copied, err := io.CopyN(io.MultiWriter(file, digest), backup, size)
	if err == nil {
		_, err = io.ReadFull(backup, sum)
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the backup is cut short, after %d of %d bytes of data", copied, size)
	case err != nil:
		return err
	case !bytes.Equal(sum, digest.Sum(nil)):
		return errors.New("the backup has been altered since it was written: its checksum is wrong")
	}
	return errors.Join(giveToOwner(path), file.Sync(), file.Close())
}
