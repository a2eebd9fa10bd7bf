package console

import (
	"os"
	"time"

	"golang.org/x/term"
)

// How long a new read may take to find what has arrived already.
const (
	terminalGrace = 2 * time.Millisecond
	pipeGrace     = 50 * time.Millisecond
)

// KeyReady reports whether reading would not wait, which is so at the end of the
// input too. A terminal then gives single keys, unechoed, until a line is wanted.
func (c *Console) KeyReady() (bool, error) {
	t := c.terminal
	if t == nil {
		if c.input.Buffered() > 0 || c.neverWaits {
			return true, nil
		}
		return c.source.poll(pipeGrace)
	}
	if len(t.pending) > 0 {
		return true, nil
	}
	if err := t.startPolling(); err != nil {
		return false, err
	}
	return c.source.poll(terminalGrace)
}

func neverWaits(input any) bool {
	file, ok := input.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

// Size returns the size of the screen, or zeros if the output is not one.
func (c *Console) Size() (rows, columns int) {
	if c.eager {
		columns, rows, _ = term.GetSize(int(c.screen.Fd()))
	}
	return rows, columns
}

// Close leaves a terminal as it was found.
func (c *Console) Close() error {
	if c.terminal == nil {
		return nil
	}
	return c.terminal.close()
}
