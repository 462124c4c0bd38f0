package postgres

import (
	"strings"
	"testing"
)

func TestConfinedTargetUsesNothingOfTheServer(t *testing.T) {
	t.Setenv("PGPASSWORD", "the server's")
	for address, want := range map[string]string{"postgres://anna@127.0.0.1/keyed": "", "postgres://anna:a%40b@127.0.0.1/keyed?sslmode=disable": "a@b"} {
		target, err := ParseTarget(address, true)
		if err != nil || target.config.Password != want || !strings.HasPrefix(target.String(), "postgres://anna@127.0.0.1:") {
			t.Errorf("%s: got %v, %v", address, target, err)
		}
	}
	for _, address := range []string{
		"postgres:///keyed", "postgres://127.0.0.1/keyed?host=/nowhere", "postgres://127.0.0.1/keyed?passfile=/nowhere", "host=127.0.0.1",
	} {
		if _, err := ParseTarget(address, true); err == nil {
			t.Errorf("%s is accepted", address)
		}
	}
}
