// Package plain holds four engines that are written as most Go interpreters are:
// the registers are fields of a struct, memory is a slice with its bounds
// checks, and nothing is unsafe.
//
// They check addresses even on an unchecked machine. Each design's .tmpl file is
// its hand-written part.
package plain

import (
	"context"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

//go:generate go run ../../internal/engine/gen/cmd -plain switch
//go:generate go run ../../internal/engine/gen/cmd -plain table
//go:generate go run ../../internal/engine/gen/cmd -plain closures -translates
//go:generate go run ../../internal/engine/gen/cmd -plain interface -translates

// Engine runs one machine. It implements [github.com/beetlelab/beetle/engines.Engine].
// Making one fails with [github.com/beetlelab/beetle/engines.ErrInUse] if the machine already has an engine.
type Engine struct{ runner }

type runner = core.Runner

// NewSwitch returns an engine for m that is a switch in a method.
func NewSwitch(m *machine.Machine) (*Engine, error) {
	return newInterpreter(m, (*vm).runSwitch, describeSwitch)
}

// NewTable returns an engine for m that calls through an array of functions.
func NewTable(m *machine.Machine) (*Engine, error) {
	return newInterpreter(m, (*vm).runTable, describeTable)
}

// NewClosures returns an engine for m that decodes bForth into a slice of
// closures, each of which returns how far to move.
func NewClosures(m *machine.Machine) (*Engine, error) { return newTranslator(m, &closures) }

// NewInterface returns an engine for m that decodes bForth into a slice of
// values with an exec method.
func NewInterface(m *machine.Machine) (*Engine, error) { return newTranslator(m, &interfaces) }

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
