package console

import (
	"io"

	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

// Serve gives a machine this console, and the host's files and clock.
func (c *Console) Serve(config *machine.Config, stderr io.Writer) {
	config.Input, config.Output, config.Files = c, c, machine.HostFiles()
	config.Errors, config.Terminal, config.Clock = c.After(stderr), c, machine.HostClock()
}

// FollowForth has the console get from a terminal whatever the Forth in m is waiting for.
func (c *Console) FollowForth(m *machine.Machine) {
	c.Wants = func() Want {
		want := Want(forthmap.Cell(m, forthmap.AddrReader))
		if want == Command && forthmap.Cell(m, forthmap.AddrState) != 0 {
			return Continuation
		}
		return want
	}
}
