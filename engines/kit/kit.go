// Package kit makes an engine out of a dispatch loop, in this module or any other.
//
// You write the loop as a template, dispatch.tmpl. The generator
// [github.com/beetlelab/beetle/engines/kit/gen] fills in the instructions from
// the table that the lab's own engines use, and [New] does the rest:
//
//	//go:generate go run github.com/beetlelab/beetle/engines/kit/gen
//
//	func New(m *machine.Machine) (*kit.Engine, error) {
//		return kit.New(m, runChecked, runUnchecked)
//	}
//
// A loop runs the usual case only. At anything else it stops before the
// instruction, and the reference does that one cycle. Budgets, cancellation,
// exceptions and host routines therefore need no code of yours.
//
// The lab's examples/ownengine is a whole engine to copy, with its tests and a
// benchmark.
package kit

import (
	"context"
	"errors"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// A Loop runs bForth as it stands, shifting opcodes out of a. Its arguments and
// results are the registers EP and A, and the fuel.
//
// It takes one from fuel for each cycle that it does. It returns before an
// instruction that it declines, and before one that would fetch or jump while
// fuel is below zero. By then it must have put its stack pointers back in s.
type Loop func(s *State, ep uint, a int32, fuel int) (uint, int32, int)

// An Engine runs one machine with a [Loop]. It implements
// [github.com/beetlelab/beetle/engines.Engine]. Reports count it among the
// engines that translate nothing.
type Engine struct{ runner }

type runner = core.Runner

// New returns an engine that runs m with checked or, if m does not check
// addresses, with unchecked. The error is
// [github.com/beetlelab/beetle/engines.ErrInUse] if m already has an engine.
func New(m *machine.Machine, checked, unchecked Loop) (*Engine, error) {
	if checked == nil || unchecked == nil {
		return nil, errors.New("an engine needs both a checked and an unchecked loop")
	}
	fast, err := core.NewInterpreter(m, checked.onCoreState(), unchecked.onCoreState())
	if err != nil {
		return nil, err
	}
	return &Engine{core.NewRunner(m, fast)}, nil
}

// Run cycles until the machine halts, and only then returns a nil error.
// Otherwise the error is [machine.ErrBudgetSpent] after exactly budget cycles,
// that of the context or of a host routine, or, after Close,
// [github.com/beetlelab/beetle/engines.ErrClosed]. Another Run carries on.
func (e *Engine) Run(ctx context.Context, budget uint64) (machine.Result, error) {
	return e.runner.Run(ctx, budget)
}

// Step does one cycle.
func (e *Engine) Step(ctx context.Context) (machine.Result, error) { return e.runner.Step(ctx) }

// Close releases the machine, so that another engine may take it over.
func (e *Engine) Close() error { return e.runner.Close() }
