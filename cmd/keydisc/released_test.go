//go:build unix

package main

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWhatEarlierReleasesStoredOpensWhole(t *testing.T) {
	transcripts := must(filepath.Glob("testdata/*/store.txt"))
	if len(transcripts) == 0 {
		t.Fatal("no fixtures")
	}
	for _, transcript := range transcripts {
		release := filepath.Dir(transcript)
		t.Run(release+"/data directory", func(t *testing.T) {
			s := site{T: t, dir: t.TempDir()}
			if err := os.WriteFile(filepath.Join(s.dir, "keydisc.db"), unzip(filepath.Join(release, "keydisc.db.gz")), 0o600); err != nil {
				t.Fatal(err)
			}
			s.follow(transcript)
		})
		t.Run(release+"/backup", func(t *testing.T) {
			s := site{T: t, dir: t.TempDir()}
			s.run(string(unzip(filepath.Join(release, "backup.gz"))), "restore", "-")
			s.follow(transcript)
		})
		t.Run(release+"/saved batch", func(t *testing.T) {
			s := site{T: t, dir: t.TempDir()}
			s.run("", "load", filepath.Join(release, "half.batch"))
			s.follow(filepath.Join(release, "saved.txt"))
		})
	}
}

func unzip(path string) []byte {
	file := must(os.Open(path))
	defer file.Close()
	return must(io.ReadAll(must(gzip.NewReader(file))))
}

func (s site) follow(transcript string) {
	for _, step := range strings.Split("\n"+string(must(os.ReadFile(transcript))), "\n$ ")[1:] {
		line, want, _ := strings.Cut(step, "\n")
		command, stdin, _ := strings.Cut(line, " <<< ")
		if got := s.run(stdin, strings.Fields(command)...); strings.TrimSuffix(got, "\n") != strings.TrimSuffix(want, "\n") {
			s.Errorf("%s:\n%s\nwant:\n%s", command, got, want)
		}
	}
}
