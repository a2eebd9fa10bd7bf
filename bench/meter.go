package bench

import (
	"context"
	"errors"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

// A reading is what an engine has done since it was last read.
type reading struct {
	elapsed   time.Duration
	cycles    uint64
	delegated uint64 // the cycles that went through the reference
	counts    counts
	host      time.Duration // the part of elapsed that went on host routines
}

func (r *reading) add(more reading) {
	r.elapsed += more.elapsed
	r.host += more.host
	r.cycles += more.cycles
	r.delegated += more.delegated
	r.counts = r.counts.plus(more.counts)
}

func (r *reading) nanoseconds() float64 { return float64(r.elapsed.Nanoseconds()) }

// A meter is an engine with a stopwatch. Only Run is timed, so resetting a
// machine and checking its result cost a benchmark nothing.
type meter struct {
	engines.Engine
	total    reading
	counters *counters // nil if there are none
	slicing  slicing
	inSlice  uint64 // cycles so far
}

// around returns a factory whose one engine is t, wrapping an engine of the given kind.
func (t *meter) around(kind engines.Kind) engines.Factory {
	return func(m *machine.Machine) (engines.Engine, error) {
		engine, err := kind.New(m)
		if err != nil {
			return nil, err
		}
		t.Engine = engine
		m.TimeRoutines(&t.total.host)
		return t, nil
	}
}

func (t *meter) Run(ctx context.Context, budget uint64) (total machine.Result, err error) {
	if t.slicing.pause == nil {
		return t.timedRun(ctx, budget)
	}
	for {
		if t.inSlice >= t.slicing.cycles {
			if t.inSlice, err = 0, t.slicing.pause(); err != nil {
				return total, err
			}
		}
		var part machine.Result
		allowed := min(budget-total.Cycles, t.slicing.cycles-t.inSlice)
		part, err = t.timedRun(ctx, allowed)
		t.inSlice += part.Cycles
		part.Cycles, part.Delegated = total.Cycles+part.Cycles, total.Delegated+part.Delegated
		// An engine that stops short of what it was allowed has a budget of its own.
		if total = part; !errors.Is(err, machine.ErrBudgetSpent) || total.Cycles >= budget || t.inSlice < t.slicing.cycles {
			return total, err
		}
	}
}

func (t *meter) timedRun(ctx context.Context, budget uint64) (machine.Result, error) {
	before := t.counters.read()
	start := now()
	result, err := t.Engine.Run(ctx, budget)
	elapsed := now() - start
	t.total.add(reading{elapsed: elapsed, cycles: result.Cycles, delegated: result.Delegated, counts: t.counters.read().minus(before)})
	return result, err
}

// take returns the reading and starts a new one.
func (t *meter) take() reading {
	total := t.total
	t.total = reading{}
	return total
}
