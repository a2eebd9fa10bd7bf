package core

import (
	"context"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// StepWatched does from 1 to limit cycles on the reference, and first calls before
// if an engine could have dispatched them. No engine dispatches the cycles that a
// routine costs, the NEXT after a built-in one, or the cycle of a STEP.
func StepWatched(ctx context.Context, m *machine.Machine, limit uint64, before func()) (machine.Result, error) {
	if waited := m.Wait(limit); waited > 0 {
		return machine.Result{Cycles: waited}, nil
	}
	if m.Stepping() {
		return m.Step(ctx)
	}
	if before(); isa.Opcode(m.A) == isa.Lib {
		if done, err := m.QuickCall(limit); done.Cycles > 0 || err != nil {
			return done, err
		}
	}
	return m.Step(ctx)
}
