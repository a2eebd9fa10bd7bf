// Package closurefused is the closure-fused engine: the closure engine with
// superinstructions, merged stack checks and the top of the stack in an argument.
//
// dispatch.tmpl holds the closures, and thread.go the loop. docs/fused.md says
// how the superinstructions are chosen and made.
package closurefused

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/fusion"
	"github.com/beetlelab/beetle/machine"
)

//go:generate go run ../internal/engine/gen/cmd -fuses

// Engine runs one machine, with the methods Run, Step and Close of engines.Engine.
type Engine struct{ runner }

type runner = core.Runner

// New returns an engine for m. It checks addresses even if m does not ask for that.
func New(m *machine.Machine) (*Engine, error) {
	t := new(thread)
	fast, err := codecache.New(m, &t.state.State, t, fusion.Chosen.Options())
	if err != nil {
		return nil, err
	}
	return &Engine{core.NewRunner(m, fast)}, nil
}
