// Package tokenthread is the token engine: bForth is decoded once into a thread
// of one-byte tokens with resolved operands, and one loop switches on them.
//
// Unlike the switch engine it never fetches, and never works out a target twice.
// dispatch.tmpl holds the loop, and thread.go the thread layout.
//
// As Go 1.26 compiles it for amd64, each instruction ends by advancing the position
// and jumping to one shared place. That loads the token and the table's address,
// and jumps through it. Nothing is spilled. See go build -gcflags=-S.
package tokenthread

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
