package replay

import (
	"context"
	"errors"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/machine"
)

// followerOf returns nil for an engine that cannot say which jumps it makes.
func followerOf(engine engines.Engine) layout.Follower {
	switch fast := core.FastPathOf(engine).(type) {
	case *codecache.Cache:
		return fast.Follower()
	case layout.Follower:
		return fast
	}
	return nil
}

func canFollow(kind engines.Kind) (bool, error) {
	m, err := machine.New(machine.Config{Memory: 64 << 10})
	if err != nil {
		return false, err
	}
	engine, err := kind.New(m)
	if err != nil {
		return false, err
	}
	return followerOf(engine) != nil, engine.Close()
}

// A followed engine runs as itself until start is called. From then on the
// reference does its cycles, and the engine says which jumps it would have made.
type followed struct {
	engines.Engine
	m      *machine.Machine
	before func()

	cycles, limit uint64
	last          uint32 // the address of the last instruction, or of an operand of it
}

// around returns a kind whose one engine is f.
func (f *followed) around(kind engines.Kind) engines.Kind {
	newEngine := kind.New
	kind.New = func(m *machine.Machine) (_ engines.Engine, err error) {
		if f.Engine, err = newEngine(m); err != nil {
			return nil, err
		}
		f.m = m
		return f, nil
	}
	return kind
}

// start follows at most limit cycles.
func (f *followed) start(limit uint64, report func(layout.Jump)) {
	follow := followerOf(f.Engine).Follow(f.m, report)
	f.limit, f.last = limit, f.m.EP-4
	f.before = func() {
		follow()
		f.last = f.m.EP - 4
	}
}

// errLimit is not machine.ErrBudgetSpent, which callers take for the end of a slice.
var errLimit = errors.New("the limit of cycles was reached")

func (f *followed) Run(ctx context.Context, budget uint64) (total machine.Result, err error) {
	if f.before == nil {
		return f.Engine.Run(ctx, budget)
	}
	for n := 0; total.Cycles < budget; n++ {
		if f.cycles >= f.limit {
			return total, errLimit
		}
		if n%1024 == 0 && ctx.Err() != nil {
			return total, ctx.Err()
		}
		done, err := core.StepWatched(ctx, f.m, min(budget-total.Cycles, f.limit-f.cycles), f.before)
		f.cycles += done.Cycles
		total.Cycles, total.Halted, total.Reason = total.Cycles+done.Cycles, done.Halted, done.Reason
		if err != nil || done.Halted {
			return total, err
		}
	}
	return total, machine.ErrBudgetSpent
}
