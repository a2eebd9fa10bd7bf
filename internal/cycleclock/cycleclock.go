// Package cycleclock gives a program a clock that advances with its cycles, so
// that one which reads the time does the same on every run and every engine.
//
//	clock := new(cycleclock.Clock)
//	system, err := forth.New(machine.Config{Clock: clock}, clock.Around(kind.New))
//
// An engine tells its count of cycles only when Run returns. So reading the clock
// fails, which ends Run, and a wrapper notes the count and resumes.
package cycleclock

import (
	"context"
	"errors"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

// Cycle is the time that a cycle takes.
const Cycle = time.Nanosecond

// Start is the time before the first cycle.
var Start = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

var errUncounted = errors.New("the clock was read by an engine whose cycles it does not count")

// A Clock is the [machine.Clock] of one machine. It is a plain value: to rewind
// one, assign to it a copy that was made between runs.
type Clock struct {
	cycles uint64
	slept  time.Duration
	exact  bool // no cycle has run since cycles was counted
}

// Now returns Start, plus the time of the cycles so far and of sleeping.
func (c *Clock) Now() (time.Time, error) {
	used, _, err := c.ProcessorTime()
	return Start.Add(used + c.slept), err
}

// ProcessorTime returns the time of the cycles so far.
func (c *Clock) ProcessorTime() (user, system time.Duration, err error) {
	if !c.exact {
		return 0, 0, errUncounted
	}
	c.exact = false
	return time.Duration(c.cycles) * Cycle, 0, nil
}

// Sleep moves the clock on, and takes no real time.
func (c *Clock) Sleep(_ context.Context, d time.Duration) error {
	c.slept += d
	return nil
}

// Around returns a factory whose engines drive the clock.
func (c *Clock) Around(newEngine engines.Factory) engines.Factory {
	return func(m *machine.Machine) (engines.Engine, error) {
		engine, err := newEngine(m)
		if err != nil {
			return nil, err
		}
		return &counted{engine, c}, nil
	}
}

// Unwrap returns the engine that [Clock.Around] wrapped, or else engine itself.
func Unwrap(engine engines.Engine) engines.Engine {
	if c, ok := engine.(*counted); ok {
		return c.Engine
	}
	return engine
}

type counted struct {
	engines.Engine
	clock *Clock
}

func (c *counted) Run(ctx context.Context, budget uint64) (total machine.Result, err error) {
	for {
		result, err := c.Engine.Run(ctx, budget-total.Cycles)
		result.Delegated += total.Delegated
		again := c.count(result.Cycles, err)
		result.Cycles += total.Cycles
		if total = result; !again {
			return total, err
		}
	}
}

func (c *counted) Step(ctx context.Context) (machine.Result, error) {
	for {
		if result, err := c.Engine.Step(ctx); !c.count(result.Cycles, err) {
			return result, err
		}
	}
}

// count adds cycles, and reports whether the next one is waiting to read the clock.
func (c *counted) count(cycles uint64, err error) bool {
	c.clock.cycles += cycles
	c.clock.exact = errors.Is(err, errUncounted)
	return c.clock.exact
}
