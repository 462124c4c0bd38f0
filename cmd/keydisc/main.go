// Keydisc is a key-to-disc data entry system: operators key paper documents
// over SSH, formats check each field, and supervisors dump the batches.
package main

import (
	"os"

	"keydisc/supervisor"
)

func main() {
	os.Exit(supervisor.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
