// Package closurethread is the closure engine: bForth is decoded once into a
// closure for each instruction, which captures its operands and its successor.
//
// Go has no tail calls, so a closure returns its successor and a loop calls it.
// dispatch.tmpl holds the closures, and thread.go the loop.
package closurethread

import (
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

//go:generate go run ../internal/engine/gen/cmd -translates

// Engine runs one machine, with the methods Run, Step and Close of engines.Engine.
type Engine struct{ runner }

type runner = core.Runner

// New returns an engine for m.
func New(m *machine.Machine) (*Engine, error) {
	fast, err := newThread(m)
	if err != nil {
		return nil, err
	}
	return &Engine{core.NewRunner(m, fast)}, nil
}
