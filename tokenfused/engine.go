// Package tokenfused is the token-fused engine: the token engine with
// superinstructions, merged stack checks and the top of the stack in a local.
//
// dispatch.tmpl holds the loop, and thread.go the layout. docs/fused.md says how
// the superinstructions are chosen and made.
package tokenfused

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
	// Position 0 means "not translated", so it holds no instruction.
	t := &thread{words: make([]uint32, 1)}
	fast, err := codecache.New(m, &t.state.State, t, fusion.Chosen.Options())
	if err != nil {
		return nil, err
	}
	return &Engine{core.NewRunner(m, fast)}, nil
}
