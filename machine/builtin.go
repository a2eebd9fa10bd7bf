package machine

import (
	"context"
	"time"

	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// builtins is the state of the built-in routines.
type builtins struct {
	routines.Host
	owed  uint64 // cycles that the last one cost, still to be counted
	timer routineTimer
}

func init() {
	routines.StreamsOf = func(m any) *routines.Streams { return &m.(*Machine).builtins.Streams }
}

func (m *Machine) connectBuiltins() {
	m.builtins.Memory = routines.NewMemory(m.cells, m.marks)
	m.builtins.Streams = routines.Streams{Output: m.console.output, Key: m.console.key, Write: m.files.writeLater}
}

// callBuiltin calls r, whose number has been popped.
func (m *Machine) callBuiltin(ctx context.Context, r *routines.Routine) error {
	h := &m.builtins
	for i := range r.In {
		h.Items[r.In-1-i] = m.item(uint32(i))
	}
	for i := r.In; i < r.Out; i++ {
		m.check(m.SP - uint32(i-r.In+1)*cellSize)
	}
	if !m.ok() {
		return nil
	}
	if r.Slow {
		m.files.flush() // it may wait for somebody who is waiting for them
	}
	h.Outcome, h.Err, h.Context = routines.Outcome{}, nil, ctx
	r.Run(&h.Host)
	if h.Context = nil; h.Err == nil && m.takeOutcome() {
		m.replace(uint32(r.In), h.Items[:r.Out]...)
	}
	return h.Err
}

// takeOutcome notes the cost of a built-in routine and any fault, and reports whether all is well.
func (m *Machine) takeOutcome() bool {
	h := &m.builtins
	if h.owed = uint64(h.Cost); h.BadAddress() {
		m.addressFault(Exception(h.Raised), h.Address)
	} else {
		m.fault(Exception(h.Raised))
	}
	return m.ok()
}

// QuickCall is for engines. If the next cycle is a LIB that calls a built-in
// routine, it does what [Machine.Step] would, but sooner, and otherwise nothing.
// It goes on, within limit, through the cycles that the routine costs and the
// NEXT after it. Unless it gets that far, it counts all its cycles as delegated.
//
// It must not be called while [Machine.Stepping], or before [Machine.Wait].
func (m *Machine) QuickCall(limit uint64) (Result, error) {
	const reach = routines.MaxItems + 1
	h, top := &m.builtins, uint(m.SP/cellSize)
	if isa.Opcode(m.A) != isa.Lib || !routines.Marked(m.A>>8) || m.SP%cellSize != 0 || top < reach || top+reach > uint(len(m.cells)) {
		return Result{}, nil
	}
	n := m.cells[top]
	r := routines.Quick(n)
	if r == nil || limit == 0 || h.Streams.Declines(n) {
		return Result{}, nil
	}
	operands := m.cells[top+1:][:r.In]
	for i, x := range operands {
		h.Items[(len(operands)-1-i)%routines.MaxItems] = x
	}
	h.Outcome, h.Err = routines.Outcome{}, nil
	if h.timer.total == nil {
		r.Run(&h.Host)
	} else if s := h.samplerFor(n, r); !s.due() {
		r.Run(&h.Host)
	} else {
		h.timer.time(s, func() { r.Run(&h.Host) })
	}
	if h.Err != nil {
		return Result{}, h.Err
	}
	if h.OK() {
		m.SP += uint32(1+r.In) * cellSize
		for _, x := range h.Items[:r.Out] {
			m.SP -= cellSize
			m.put(m.SP, x)
		}
		if cycles, next := 2+uint64(h.Cost), uint(m.EP/cellSize); cycles <= limit && m.EP%cellSize == 0 && next < uint(len(m.cells)) {
			m.EP, m.A = m.EP+cellSize, m.cells[next]
			return Result{Cycles: cycles}, nil
		}
	}
	m.cycle, m.A = outcome{}, uint32(int32(m.A)>>8)
	m.takeOutcome()
	m.finishCycle(len(m.frames))
	return Result{Halted: m.cycle.halted, Reason: m.cycle.reason, Cycles: 1, Delegated: 1}, nil
}

func (h *builtins) samplerFor(n uint32, r *routines.Routine) *sampler {
	if r.Length > 0 && h.Items[r.Length%routines.MaxItems] >= largeBlock {
		return &h.timer.large
	}
	return &h.timer.quick[byte(n)]
}

// TimeRoutines makes the machine add to total an estimate of the time that it
// spends in host routines. It times a sample of the calls. A nil total stops that.
func (m *Machine) TimeRoutines(total *time.Duration) { m.builtins.timer.reset(total) }
