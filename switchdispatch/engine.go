// Package switchdispatch is the switch engine: one loop that shifts each opcode
// out of A and jumps through the table of a dense switch.
//
// The loop calls nothing, so the machine's registers stay in the CPU's.
// dispatch.tmpl is all that is written by hand.
package switchdispatch

import (
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

//go:generate go run ../internal/engine/gen/cmd

// Engine runs one machine, with the methods Run, Step and Close of engines.Engine.
type Engine struct{ runner }

type runner = core.Runner

// New returns an engine for m.
func New(m *machine.Machine) (*Engine, error) {
	fast, err := core.NewInterpreter(m, runChecked, runUnchecked)
	if err != nil {
		return nil, err
	}
	return &Engine{core.NewRunner(m, described{fast})}, nil
}
