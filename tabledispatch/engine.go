// Package tabledispatch is the table engine: a loop that shifts each opcode out
// of A and calls its function through a table.
//
// The machine's registers travel as arguments and come back as results in the
// same order, so they stay in the CPU's registers across each call.
// dispatch.tmpl holds the loop.
package tabledispatch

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
