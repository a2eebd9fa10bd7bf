// Package nativethread is the classical threading techniques in machine code,
// which Go cannot express because it has no computed goto.
//
// Every variant comes from the one set of templates in primitives.go and
// control.go. A technique supplies only the layout of its thread and its NEXT:
// see threaded.go and subroutine.go.
//
// docs/engines.md gives the main differences from a classical Forth. Besides those,
// an address in a thread takes 8 bytes, operands are padded to whole tokens, and
// jumps, calls and returns are in line even in stc. Primitives are packed, except
// that none crosses a cache line needlessly. Subroutine threading starts afresh at
// 131,072 instructions.
package nativethread

import (
	"context"
	"errors"
	"fmt"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/machine"
)

// A Variant names a technique and its choices.
type Variant string

// The variants. NEXT is in line and the top of the stack is in a register,
// except where the name says otherwise.
const (
	TTC           Variant = "ttc"
	Segment       Variant = "segment"
	ITC           Variant = "itc"
	DTC           Variant = "dtc"
	DTCSharedNext Variant = "dtc-sharednext"
	DTCTOS0       Variant = "dtc-tos0"
	DTCTOS2       Variant = "dtc-tos2"
	STC           Variant = "stc"
	STCInline     Variant = "stc-inline"
)

type design struct {
	*technique     // nil for subroutine threading
	cached     int // stack items in registers
	sharedNext bool
	inline     bool
}

var designs = map[Variant]design{
	TTC:           {technique: &tokenThreading, cached: 1},
	Segment:       {technique: &segmentThreading, cached: 1},
	ITC:           {technique: &indirectThreading, cached: 1},
	DTC:           {technique: &directThreading, cached: 1},
	DTCSharedNext: {technique: &directThreading, cached: 1, sharedNext: true},
	DTCTOS0:       {technique: &directThreading},
	DTCTOS2:       {technique: &directThreading, cached: 2},
	STC:           {cached: 1},
	STCInline:     {cached: 1, inline: true},
}

// Engine runs one machine. It implements [github.com/beetlelab/beetle/engines.Engine].
type Engine struct{ runner }

type runner = core.Runner

// Available returns why these engines cannot run on this host, or nil if they can.
func Available() error { return execmem.Available() }

// New returns an engine for m. Closing it unmaps its code.
// The error is [github.com/beetlelab/beetle/engines.ErrInUse] if m already has an engine.
func New(m *machine.Machine, variant Variant) (*Engine, error) {
	d, known := designs[variant]
	if !known {
		return nil, fmt.Errorf("unknown variant %q", variant)
	}
	state, newThread := new(core.State), newThreadedCode
	options := codecache.Options{SeparateStacks: true}
	if d.technique == nil {
		newThread, options.ThroughCalls, options.MaxInstructions = newSubroutineCode, true, maxSubroutineInstructions
	}
	thread, err := newThread(m, state, d)
	if err != nil {
		return nil, err
	}
	cache, err := codecache.New(m, state, thread, options)
	if err != nil {
		return nil, errors.Join(err, thread.Close())
	}
	return &Engine{core.NewRunner(m, cache)}, nil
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
