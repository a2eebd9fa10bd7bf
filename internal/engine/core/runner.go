// Package core is what all engines share: the state that their fast paths work
// on, and the loop that alternates between a fast path and the reference.
//
// A fast path runs the usual case only. At anything else it stops just before
// the instruction, and the reference does that one cycle. So the engines agree
// in corner cases by construction.
package core

import (
	"context"
	"errors"
	"time"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A FastPath is the part in which engines differ.
type FastPath interface {
	// Advance does at most limit cycles, and leaves the machine up to date. It
	// does none if the next cycle is one for the reference.
	Advance(limit int) (machine.Result, error)
	// Footprint describes the code translated so far.
	Footprint() Footprint
	// Close releases the machine and whatever else the fast path holds.
	Close() error
}

// A FarPath is a fast path that loses something by stopping, and so runs for
// longer than a [Slice]. It looks at the context itself, as often.
type FarPath interface {
	AdvanceFar(ctx context.Context, limit int) (machine.Result, error)
}

// A Footprint is the cost of an engine's translations. It is zero for an engine
// that runs bForth as it stands.
type Footprint struct {
	Instructions int           // Beetle instructions now translated, NEXT included
	Bytes        int           // the thread or machine code made from them
	Time         time.Duration // spent translating, since the engine was made
	Flushes      int           // times that all translations were thrown away
}

// Slice is the fuel between two looks at the context: well under a millisecond.
// Machine code cannot be preempted, so it also bounds the garbage collector's wait.
const Slice = 1 << 17

// Errors for misusing an engine.
var (
	ErrClosed = errors.New("the engine is closed")
	ErrInUse  = errors.New("the machine already has an engine; close that one first")
)

// A Runner makes an engine out of a fast path.
type Runner struct {
	m    *machine.Machine
	fast FastPath // nil once closed
	far  FarPath  // fast, if it is one
}

// NewRunner returns a Runner that owns fast.
func NewRunner(m *machine.Machine, fast FastPath) Runner {
	far, _ := fast.(FarPath)
	return Runner{m, fast, far}
}

// Run cycles as [machine.Machine.Run] does.
func (r *Runner) Run(ctx context.Context, budget uint64) (machine.Result, error) {
	var total machine.Result
	for total.Cycles < budget {
		if err := ctx.Err(); err != nil {
			return total, err
		}
		part, err := r.advance(ctx, int(min(budget-total.Cycles, 1<<30)))
		total.Cycles += part.Cycles
		total.Delegated += part.Delegated
		total.Halted, total.Reason = part.Halted, part.Reason
		if err != nil || total.Halted {
			return total, err
		}
	}
	return total, machine.ErrBudgetSpent
}

// Step does one cycle.
func (r *Runner) Step(ctx context.Context) (machine.Result, error) { return r.advance(ctx, 1) }

func (r *Runner) advance(ctx context.Context, farLimit int) (done machine.Result, err error) {
	if r.fast == nil {
		return machine.Result{}, ErrClosed
	}
	limit := min(farLimit, Slice)
	if waited := r.m.Wait(uint64(limit)); waited > 0 {
		return machine.Result{Cycles: waited}, nil
	}
	if !r.m.Stepping() {
		if isa.Opcode(r.m.A) == isa.Lib {
			if done, err := r.m.QuickCall(uint64(limit)); done.Cycles > 0 || err != nil {
				return done, err
			}
		}
		if r.far != nil {
			done, err = r.far.AdvanceFar(ctx, farLimit)
		} else {
			done, err = r.fast.Advance(limit)
		}
		if done.Cycles > 0 || err != nil {
			return done, err
		}
	}
	return r.m.Step(ctx)
}

// Close releases the machine, so that another engine may take it over.
func (r *Runner) Close() error {
	fast := r.fast
	if fast == nil {
		return nil
	}
	r.fast, r.far = nil, nil
	return fast.Close()
}

// FastPathOf returns the fast path of one of this module's engines, or else nil.
func FastPathOf(engine any) FastPath {
	if owner, ok := engine.(interface{ runner() *Runner }); ok {
		return owner.runner().fast
	}
	return nil
}

// FootprintOf returns the footprint of one of this module's engines, and
// reports false for any other.
func FootprintOf(engine any) (Footprint, bool) {
	if fast := FastPathOf(engine); fast != nil {
		return fast.Footprint(), true
	}
	return Footprint{}, false
}

func (r *Runner) runner() *Runner { return r }
