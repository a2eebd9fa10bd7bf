package lockstep

import (
	"context"
	"time"

	"github.com/beetlelab/beetle/internal/cycleclock"
	"github.com/beetlelab/beetle/machine"
)

// A tapedClock keeps the time of package cycleclock. Only the reference knows its
// count of cycles in the middle of a run, and stopping every machine to learn
// theirs would cost a comparison of all memory.
type tapedClock struct {
	*runner
	slept time.Duration
}

func (c *tapedClock) Now() (time.Time, error) {
	used, _, err := c.ProcessorTime()
	return cycleclock.Start.Add(used + c.slept), err
}

func (c *tapedClock) ProcessorTime() (user, system time.Duration, err error) {
	read := c.player.do(request{verb: "read", name: "the clock"}, func() reply { return reply{n: int64(c.stepped)} })
	return time.Duration(read.n) * cycleclock.Cycle, 0, read.err
}

func (c *tapedClock) Sleep(_ context.Context, d time.Duration) error {
	c.slept += d
	return nil
}

// A tapedTerminal has no screen, since the output is not shown.
type tapedTerminal struct {
	*player
	real machine.Terminal
}

func (t tapedTerminal) KeyReady() (bool, error) {
	polled := t.do(request{verb: "poll", name: "standard input"}, func() reply {
		ready, err := t.real.KeyReady()
		if ready {
			return reply{n: 1, err: err}
		}
		return reply{err: err}
	})
	return polled.n == 1, polled.err
}

func (tapedTerminal) Size() (rows, columns int) { return 0, 0 }
func (tapedTerminal) Flush() error              { return nil }
