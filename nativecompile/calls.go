package nativecompile

import (
	"context"
	"math"

	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
)

// An openCall is a call from compiled code to a word that has none. Its callers
// stay on the processor's call stack while the interpreter runs the word. Without
// that, each of them would have to be compiled again from its return address.
//
// Callers keep nothing in registers, and check their return address themselves. So
// it is right to return to them whenever both stack pointers are as they expect.
type openCall struct {
	calls   uint64 // the pointer to the processor's call stack
	rp, sp  uint32 // as they should be after the return
	checkSP bool
}

const noOpenCall = math.MaxUint

// keepOpen notes the call that has just led to EP, if it was a call.
func (t *tiers) keepOpen() bool {
	host, m := t.code.host, t.m
	calls := host.Context[compiler.SlotCalls]
	// After a jump, the only call is the one that returns to the dispatcher.
	if t.keptCalls()-calls == jit.CallBytes() || !host.MayKeep(calls) {
		return false
	}
	effect, known := t.code.finder.Promised(m.EP)
	t.open = append(t.open, openCall{calls, m.RP + 4, m.SP + 4*uint32(effect), known})
	t.calledAt = uint(m.RP)
	return true
}

func (t *tiers) keptCalls() uint64 {
	if n := len(t.open); n > 0 {
		return t.open[n-1].calls
	}
	return t.code.host.NoCalls()
}

// returnedFrom closes the calls whose return addresses have been popped, and
// returns the one that the machine has just returned from as its caller expects.
func (t *tiers) returnedFrom() (call openCall, ok bool) {
	m := t.m
	for !ok && uint(m.RP) > t.calledAt {
		call, t.open, t.calledAt = t.open[len(t.open)-1], t.open[:len(t.open)-1], noOpenCall
		if n := len(t.open); n > 0 {
			t.calledAt = uint(t.open[n-1].rp - 4)
		}
		ok = call.expects(m, m.EP-4)
	}
	return call, ok
}

func (c *openCall) expects(m *machine.Machine, back uint32) bool {
	return m.RP == c.rp && (m.SP == c.sp || !c.checkSP) && m.Cells()[c.rp/4-1] == back
}

// closeCalls goes back to compiled code, if the machine has just returned to it.
func (t *tiers) closeCalls(ctx context.Context, atCell bool, limit int) (machine.Result, error) {
	call, ok := t.returnedFrom()
	if !ok || !atCell || limit < t.code.reserve || !t.restoreLimits() {
		return machine.Result{}, nil
	}
	t.code.host.Context[compiler.SlotCalls] = call.calls
	done, err := t.run(ctx, t.code.prelude.Return, 0, limit)
	t.thrashing(done, limit)
	return done, err
}

func (t *tiers) abandonCalls() { t.open, t.calledAt = t.open[:0], noOpenCall }
