// Package supervise stands between an engine and whatever runs it, to limit a
// program or to watch it.
package supervise

import (
	"context"
	"errors"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

// Options say how Run is supervised. Each may be left out.
type Options struct {
	// Budget is the most cycles that all the runs of one engine may take together.
	Budget uint64
	// Before returns how many cycles may run before it is called again, which must
	// be at least one. An error ends the run.
	Before func() (cycles uint64, err error)
	// After is told how many did run.
	After func(cycles uint64)
}

// Around returns a factory whose engines are supervised.
func Around(newEngine engines.Factory, opts Options) engines.Factory {
	return func(m *machine.Machine) (engines.Engine, error) {
		engine, err := newEngine(m)
		if err != nil {
			return nil, err
		}
		return &supervised{Engine: engine, opts: opts}, nil
	}
}

type supervised struct {
	engines.Engine
	opts  Options
	spent uint64
}

func (s *supervised) Run(ctx context.Context, budget uint64) (total machine.Result, err error) {
	if s.opts.Budget > 0 {
		budget = min(budget, s.opts.Budget-s.spent)
	}
	for total.Cycles < budget {
		slice := budget - total.Cycles
		if s.opts.Before != nil {
			allowed, err := s.opts.Before()
			if err != nil {
				return total, err
			}
			slice = min(slice, allowed)
		}
		part, err := s.Engine.Run(ctx, slice)
		s.spent += part.Cycles
		if s.opts.After != nil {
			s.opts.After(part.Cycles)
		}
		total = machine.Result{Halted: part.Halted, Reason: part.Reason, Cycles: total.Cycles + part.Cycles, Delegated: total.Delegated + part.Delegated}
		// A slice that is cut short has met a budget of the inner engine's own.
		if !errors.Is(err, machine.ErrBudgetSpent) || part.Cycles < slice {
			return total, err
		}
	}
	return total, machine.ErrBudgetSpent
}
