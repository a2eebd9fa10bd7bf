package forth

import (
	"context"
	"errors"

	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

// Beetle has no stack limits, and a check in every word would cost cycles. So
// each stack has an unused zone of its own size below it, and the engine runs in
// slices too short for a stack to cross its zone. Cycle counts are exact, so an
// overflow is noticed at the same instruction on every engine.
type stacks struct {
	data, returns uint32 // the pointers' values when the stacks are empty
	size          uint32 // of each stack and of each zone, in bytes
}

const (
	codeStackOverflow  = -3
	codeReturnOverflow = -5
	throwRoom          = 256 // bytes at the bottom of a zone, for THROW to work in
)

func (k stacks) holds(sp uint32) bool { return k.data-sp <= k.size }

// used returns the bytes in use on a stack, or 0 if the program has moved the
// stack somewhere of its own.
func (k stacks) used(base, pointer uint32) uint32 {
	if base-pointer > 2*k.size {
		return 0
	}
	return base - pointer
}

// slice returns the cycles that can safely run while neither stack has
// overflowed. A cycle pushes one cell at most, except that (DO) moves two from
// the data stack.
func (k stacks) slice(data, returns uint32) uint64 {
	return uint64(2*k.size-throwRoom-max(data, returns+data/2)) / 4
}

// run runs the engine until the machine halts, turning stack faults into THROWs.
func (s *System) run(ctx context.Context) (total machine.Result, err error) {
	m, k := s.machine, s.stacks
	for {
		budget := k.slice(min(k.used(k.data, m.SP), k.size), min(k.used(k.returns, m.RP), k.size))
		var result machine.Result
		result, err = s.engine.Run(ctx, budget)
		total.Halted, total.Reason = result.Halted, result.Reason
		total.Cycles += result.Cycles
		total.Delegated += result.Delegated

		// An engine that stops short of the slice has a budget of its own.
		sliceEnded := errors.Is(err, machine.ErrBudgetSpent) && result.Cycles >= budget
		lostStack := result.Halted && result.Reason == int32(machine.InvalidStack) && m.SP > m.Size()
		if !sliceEnded && !lostStack {
			return total, err
		}
		if err := s.checkStacks(); err != nil {
			return total, err
		}
	}
}

func (s *System) checkStacks() error {
	m, k := s.machine, s.stacks
	code := int32(0)
	switch {
	case m.SP > m.Size():
		m.SP = k.data
		return m.Start(forthmap.XTUnderflow)
	case k.used(k.returns, m.RP) > k.size:
		code = codeReturnOverflow
	case k.used(k.data, m.SP) > k.size:
		code = codeStackOverflow
	default:
		return nil
	}
	return s.enter(forthmap.XTThrow, uint32(code))
}
