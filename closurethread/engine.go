// Package closurethread is the closure engine: bForth is decoded once into a
// closure for each instruction, which captures its operands and its successor.
//
// Go has no tail calls, so a closure returns its successor and a loop calls it.
// dispatch.tmpl holds the closures, and thread.go the loop.
//
// As Go 1.26 compiles it for amd64, each instruction ends by loading its successor
// and returning. The loop tests that, loads its code address, makes one move and
// calls. Nothing is spilled. See go build -gcflags=-S.
package closurethread

import (
	"context"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

//go:generate go run ../internal/engine/gen/cmd -translates

// Engine runs one machine. It implements [github.com/beetlelab/beetle/engines.Engine].
type Engine struct{ runner }

type runner = core.Runner

// New returns an engine for m.
// The error is [github.com/beetlelab/beetle/engines.ErrInUse] if m already has an engine.
func New(m *machine.Machine) (*Engine, error) {
	fast, err := newThread(m)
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
