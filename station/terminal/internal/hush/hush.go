// Package hush stops bubbletea from asking the process's terminal for its
// colours as the program starts. That query swallows keys typed ahead, and
// holds up every command for five seconds on a terminal that does not answer.
//
// bubbletea does not ask a dumb terminal. Go initialises packages in the order
// of their paths once their imports are ready, so this one, which needs only
// os, comes before os/signal and hence before bubbletea. It must import no more.
package hush

import "os"

var term, termWasSet = os.LookupEnv("TERM")

func init() { _ = os.Setenv("TERM", "dumb") }

// Restore puts TERM back. Call it from the init of a package that imports bubbletea.
func Restore() {
	if termWasSet {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
