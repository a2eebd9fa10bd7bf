package machine

import (
	"context"
	"errors"
	"math"

	"github.com/beetlelab/beetle/isa"
)

// Unlimited is the budget that is never spent.
const Unlimited uint64 = math.MaxUint64

// ErrBudgetSpent reports that a run used all the cycles that it was allowed.
var ErrBudgetSpent = errors.New("budget of cycles spent")

// Result describes one call of Run or Step.
type Result struct {
	Halted bool
	Reason int32 // the reason code, if Halted
	// Cycles counts the cycles done, NEXT and nested ones included. It is the
	// same on every engine.
	Cycles uint64
	// Delegated counts those of them that the reference did.
	Delegated uint64
}

// Run cycles until the machine halts, and only then returns a nil error.
// Otherwise the error is ErrBudgetSpent after exactly budget cycles, the
// context's error, or the error of a routine; another Run carries on from there.
func (m *Machine) Run(ctx context.Context, budget uint64) (Result, error) {
	var done Result
	for done.Cycles < budget {
		// On every cycle, because one ROLL or LIB can take milliseconds.
		if err := ctx.Err(); err != nil {
			return done, err
		}
		if err := m.step(ctx); err != nil {
			return done, err
		}
		done.Cycles++
		done.Delegated++
		if m.cycle.halted {
			done.Halted, done.Reason = true, m.cycle.reason
			return done, nil
		}
	}
	return done, ErrBudgetSpent
}

// Step does one cycle. It fails only when a routine does, and then puts the
// registers back, so that the cycle can be tried again.
func (m *Machine) Step(ctx context.Context) (Result, error) {
	if err := m.step(ctx); err != nil {
		return Result{}, err
	}
	return Result{Halted: m.cycle.halted, Reason: m.cycle.reason, Cycles: 1, Delegated: 1}, nil
}

// Fetch is for engines that have made a jump but not its fetch: it fetches,
// raising an exception if EP is bad. That may halt the machine. It is part of
// the jump's cycle, so the result counts none.
func (m *Machine) Fetch() Result {
	m.cycle = outcome{}
	m.fetch()
	m.finishCycle(len(m.frames))
	return Result{Halted: m.cycle.halted, Reason: m.cycle.reason}
}

func (m *Machine) step(ctx context.Context) error {
	before, depth := m.Registers, len(m.frames)
	m.cycle = outcome{}
	if m.Wait(1) > 0 {
		return nil
	}
	op := isa.Opcode(m.A)
	m.A = uint32(int32(m.A) >> 8)
	if op >= isa.Lib && op <= isa.Link {
		var err error
		if timer := &m.builtins.timer; timer.total != nil && timer.reference.due() {
			timer.time(&timer.reference, func() { err = m.callHost(ctx, op) })
		} else {
			err = m.callHost(ctx, op)
		}
		m.wait = wait{}
		if err != nil {
			m.Registers = before
			if busy, ok := errors.AsType[Busy](err); ok {
				m.wait = wait{active: true, at: before, cycles: uint64(max(busy, 1) - 1)}
				return nil
			}
			return err
		}
	} else {
		m.execute(op)
	}
	m.finishCycle(depth)
	return nil
}

// finishCycle ends a cycle that began with depth frames.
func (m *Machine) finishCycle(depth int) {
	if !m.ok() {
		m.raise()
	}
	if depth > 0 && len(m.frames) == depth {
		m.unnest()
	}
}
