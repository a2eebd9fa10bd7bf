package enginetest

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A variant is the reference with something done after every cycle.
type variant struct {
	*machine.Machine
	after func(v *variant, before machine.Registers, result *machine.Result)
	deaf  context.Context // if set, used in place of the caller's context

	result     machine.Result
	translated map[uint32]uint32
	kept       []byte
}

func (v *variant) Step(ctx context.Context) (machine.Result, error) {
	before := v.Registers
	var err error
	if v.result, err = v.Machine.Step(ctx); err == nil && v.after != nil {
		v.after(v, before, &v.result)
	}
	return v.result, err
}

func (v *variant) Run(ctx context.Context, budget uint64) (total machine.Result, err error) {
	if v.deaf != nil {
		ctx = v.deaf
	}
	for !total.Halted {
		if total.Cycles >= budget {
			return total, machine.ErrBudgetSpent
		}
		if ctx.Err() != nil {
			return total, ctx.Err()
		}
		result, err := v.Step(ctx)
		if err != nil {
			return total, err
		}
		total.Halted, total.Reason, total.Cycles = result.Halted, result.Reason, total.Cycles+result.Cycles
	}
	return total, nil
}

func (v variant) factory(m *machine.Machine) (engines.Engine, error) {
	v.Machine, v.translated = m, map[uint32]uint32{}
	return &v, nil
}

// poke adds n to a cell, if there is one at addr.
func (v *variant) poke(addr, n uint32) {
	if x, err := v.Load(addr); err == nil {
		_ = v.Store(addr, x+n) // cannot fail where Load did not
	}
}

// on makes a variant that misbehaves after one instruction.
func on(op isa.Opcode, fault func(v *variant, before machine.Registers, result *machine.Result)) variant {
	return variant{after: func(v *variant, before machine.Registers, result *machine.Result) {
		if isa.Opcode(before.A) == op {
			fault(v, before, result)
		}
	}}
}

var (
	wrongArithmetic = on(isa.Star, func(v *variant, _ machine.Registers, _ *machine.Result) { v.poke(v.SP, 1) })
	wrongCount      = on(isa.Exit, func(_ *variant, _ machine.Registers, result *machine.Result) { result.Cycles++ })
	strayWrite      = on(isa.Dup, func(v *variant, _ machine.Registers, _ *machine.Result) { v.poke(v.SP-200, 1) })
	allocates       = on(isa.Exit, func(v *variant, _ machine.Registers, _ *machine.Result) { v.kept = make([]byte, 64) })

	// This one runs a cell as it was when a call or NEXT first fetched it.
	staleTranslation = variant{after: func(v *variant, before machine.Registers, _ *machine.Result) {
		if op := isa.Opcode(before.A); (op == isa.Next || op == isa.CallI) && v.SP == before.SP {
			if _, seen := v.translated[v.EP]; !seen {
				v.translated[v.EP] = v.A
			}
			v.A = v.translated[v.EP]
		}
	}}

	// This one loses a store into the top of the return stack, as if it were in a register.
	cachedReturnItem = on(isa.PlusStore, func(v *variant, before machine.Registers, _ *machine.Result) {
		if addr, _ := v.Load(before.SP); addr == v.RP && v.SP == before.SP+8 {
			v.poke(addr, -v.Cells()[before.SP/4+1])
		}
	})

	wildWhenUnchecked = on(isa.Fetch, func(v *variant, before machine.Registers, _ *machine.Result) {
		if addr, _ := v.Load(before.SP); !v.Checked() && v.SP != before.SP {
			v.kept = append(v.kept, byte(v.Cells()[addr/4]))
		}
	})
)

func TestSuiteFailsBrokenEngines(t *testing.T) {
	for _, test := range []struct {
		name   string
		engine variant
		topic  func(*suite, context.Context) error
		want   string
	}{
		{"wrong arithmetic/vectors", wrongArithmetic, (*suite).vectors, "after cycle 1 (*), the cell at EF8h (SP+0) is"},
		{"wrong arithmetic/random", wrongArithmetic, (*suite).randomPrograms, "(*), the cell at"},
		{"wrong arithmetic/parallel", wrongArithmetic, (*suite).parallel, "(*), the cell at"},
		{"wrong count/vectors", wrongCount, (*suite).vectors, "(EXIT), a run with a budget of"},
		{"wrong count/budgets", wrongCount, (*suite).budgets, "calls (checked: true)"},
		{"wrong count/routine errors", wrongCount, (*suite).routineErrors, "the two runs counted"},
		{"stray write", strayWrite, (*suite).vectors, "after cycle 1 (DUP), the cell at E2Ch is 1 (1h), want 0 (0h)"},
		{"stale translation/vectors", staleTranslation, (*suite).vectors, "selfmod/"},
		{"stale translation/random", staleTranslation, (*suite).randomPrograms, "A is"},
		{"stale translation/host between runs", staleTranslation, (*suite).hostWrites, "with a new instruction"},
		{"stale translation/host in a routine", staleTranslation, (*suite).hostWrites, "Push from a routine"},
		{"cached return item", cachedReturnItem, (*suite).randomPrograms, "(+!), the cell at"},
		{"wild when unchecked", wildWhenUnchecked, (*suite).vectors, "unchecked: the engine panicked"},
		{"allocates", allocates, (*suite).allocation, "allocations"},
		{"ignores cancellation", variant{}, (*suite).cancellation, "has not returned"},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := &suite{patience: defaultPatience}
			if test.engine.after == nil {
				test.engine.deaf, s.patience = t.Context(), 200*time.Millisecond
			}
			s.factory = test.engine.factory
			if err := test.topic(s, t.Context()); err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v\nwant an error with %q", err, test.want)
			}
		})
	}
}

// An engine that keeps items in registers leaves anything at all in popped
// cells. This one makes sure of it.
func TestSuitePassesEngineThatSpoilsPoppedCells(t *testing.T) {
	pops := []isa.Opcode{isa.Drop, isa.Nip, isa.Plus, isa.Xor, isa.And, isa.Equal, isa.QBranch, isa.QBranchI, isa.RFrom, isa.Exit}
	Run(t, variant{after: func(v *variant, before machine.Registers, _ *machine.Result) {
		switch op := isa.Opcode(before.A); {
		case !slices.Contains(pops, op):
		case op != isa.RFrom && op != isa.Exit && v.SP == before.SP+4:
			v.poke(before.SP, 0x5A5A5A5A)
		case v.RP == before.RP+4 && before.RP != v.SP && before.RP >= machine.Origin:
			v.poke(before.RP, 0x5A5A5A5A)
		}
	}}.factory)
}
