package nativecompile

import (
	"context"
	"io"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/machine"
)

//go:generate go run ../internal/engine/gen/cmd -watches

// Options adjust an engine. The zero value is the one to deploy.
type Options struct {
	// Eager compiles all code when it is first reached, until the program has
	// rewritten its code several times. It lets short tests reach the compiler.
	Eager bool
	// Stages, if not nil, is given each region after each stage of its
	// compilation. The text is for people, and may change.
	Stages io.Writer
}

// Engine runs one machine. It implements [github.com/beetlelab/beetle/engines.Engine].
type Engine struct{ runner }

type runner = core.Runner

// New returns an engine for m. Closing it unmaps its code.
// The error is [github.com/beetlelab/beetle/engines.ErrInUse] if m already has an engine.
func New(m *machine.Machine, options Options) (*Engine, error) {
	if err := execmem.Available(); err != nil {
		return nil, err
	}
	fast, err := newTiers(m, options)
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
