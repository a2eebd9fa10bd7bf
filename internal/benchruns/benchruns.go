// Package benchruns lets the command run what package bench would measure, on an
// engine of its own, without bench's exporting that.
package benchruns

import (
	"context"

	"github.com/beetlelab/beetle/engines"
)

// A Run is one operation of a program, or the longer loop of a kernel.
type Run struct {
	Family  string // as in results: Program, Dispatch, Anatomy or Sweep
	Name    string // of its row in a report
	Version string // of a program's source
	// Users is true of a program that the user brought, and Forth of one of those that has a dictionary.
	Users, Forth bool
	Warnings     []string

	// Steps is how many of the thing that it measures a kernel of the sweep does,
	// and MissRate the share of them that no predictor can get right if it cannot
	// remember the sequence.
	Steps, MissRate float64

	// Do loads it on a new engine, calls loaded, and runs it once.
	Do func(ctx context.Context, kind engines.Kind, loaded func()) error
}

// Choose returns the runs that options, a bench.Options, names. It runs each of
// the user's programs once, on trial, to settle what its operation is. The engines
// of that kind may stop with machine.ErrBudgetSpent. Package bench sets it.
var Choose func(ctx context.Context, options any, trial engines.Kind) ([]Run, error)
