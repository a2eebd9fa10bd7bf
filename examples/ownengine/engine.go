// Package ownengine is a starting point for an engine of your own. It does a few
// instructions itself, and hands every other cycle to the reference.
package ownengine

import (
	"context"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

type engine struct{ m *machine.Machine }

// New is an [engines.Factory].
func New(m *machine.Machine) (engines.Engine, error) { return engine{m}, nil }

// usual does the next cycle if it is a simple case, and otherwise changes nothing.
func (e engine) usual() bool {
	m := e.m
	top, err := m.Load(m.SP)
	if err != nil || m.Stepping() {
		return false
	}
	switch isa.Opcode(m.A) {
	case isa.Dup:
		err = m.Push(top)
	case isa.OnePlus:
		err = m.Store(m.SP, top+1)
	case isa.Negate:
		err = m.Store(m.SP, -top)
	default:
		return false
	}
	if err == nil {
		m.A = uint32(int32(m.A) >> 8)
	}
	return err == nil
}

func (e engine) Step(ctx context.Context) (machine.Result, error) {
	if e.usual() {
		return machine.Result{Cycles: 1}, nil
	}
	return e.m.Step(ctx)
}

func (e engine) Run(ctx context.Context, budget uint64) (total machine.Result, err error) {
	for total.Cycles < budget {
		if err := ctx.Err(); err != nil {
			return total, err
		}
		one, err := e.Step(ctx)
		total.Cycles, total.Delegated = total.Cycles+one.Cycles, total.Delegated+one.Delegated
		if total.Halted, total.Reason = one.Halted, one.Reason; err != nil || total.Halted {
			return total, err
		}
	}
	return total, machine.ErrBudgetSpent
}

func (engine) Close() error { return nil }
