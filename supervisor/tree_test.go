package supervisor

import (
	"github.com/spf13/cobra"

	"keydisc/supervisor/internal/host"
)

// AllCommands returns every command below the root.
func AllCommands() []*cobra.Command {
	all := (&call{Host: &host.Host{}}).root().Commands()
	for i := 0; i < len(all); i++ {
		all = append(all, all[i].Commands()...)
	}
	return all
}
