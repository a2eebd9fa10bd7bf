// Package tokenthread is the token engine: bForth is decoded once into a thread
// of one-byte tokens with resolved operands, and one loop switches on them.
//
// Unlike the switch engine it never fetches, and never works out a target twice.
// dispatch.tmpl holds the loop, and thread.go the layout.
package tokenthread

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
