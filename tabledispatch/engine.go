// Package tabledispatch is the table engine: a loop that shifts each opcode out
// of A and calls its function through a table.
//
// The machine's registers travel as arguments and come back as results in the
// same order, so they stay in the CPU's registers across each call.
// dispatch.tmpl holds the loop.
//
// As Go 1.26 compiles it for amd64, each instruction ends by shifting A, setting a
// flag and returning. The loop tests the flag, extends the low byte, loads the
// table's address, makes two more loads, counts fuel and calls. Nothing is spilled.
// See go build -gcflags=-S.
package tabledispatch

import (
	"context"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

//go:generate go run ../internal/engine/gen/cmd

// Engine runs one machine. It implements [github.com/beetlelab/beetle/engines.Engine].
type Engine struct{ runner }

type runner = core.Runner

// New returns an engine for m.
// The error is [github.com/beetlelab/beetle/engines.ErrInUse] if m already has an engine.
func New(m *machine.Machine) (*Engine, error) {
	fast, err := core.NewInterpreter(m, runChecked, runUnchecked)
	if err != nil {
		return nil, err
	}
	return &Engine{core.NewRunner(m, described{fast})}, nil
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
