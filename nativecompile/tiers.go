package nativecompile

import (
	"context"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// Heat counts executions. A call adds 1 to the heat of its target. A pass of a loop
// adds more, so that the loop is compiled, with its callees inlined, before they
// are compiled alone.
const (
	hot      = 256
	loopHeat = 4
	// A call from compiled code adds more too, since it costs a round trip through Go.
	missedHeat = 4
	cooled     = -2047
	// Entering compiled code costs about as much as interpreting so many cycles.
	entryCost = 32
	maxGain   = 1000 * entryCost
)

type state struct {
	core.State
	heat []int16 // by cell
	// calledAt is RP within the newest open call: see calls.go.
	calledAt uint
}

// tiers chooses between the interpreter and compiled code.
type tiers struct {
	state
	m         *machine.Machine
	options   Options
	interpret func(s *state, ep uint, a int32, fuel int) (uint, int32, int)
	marks     codecache.Marks
	stale     bool // a compiled cell has changed
	code      codeStore
	limits    limits
	open      []openCall
	gain      int // the cycles of recent runs of compiled code, less the cost of entering
}

func newTiers(m *machine.Machine, options Options) (*tiers, error) {
	t := &tiers{m: m, options: options, interpret: interpretChecked}
	if !m.Checked() {
		t.interpret = interpretUnchecked
	}
	claimed, marks, err := core.Claim(m, func(uint32) { t.stale = true })
	if err != nil {
		return nil, err
	}
	t.state, t.marks = state{claimed, make([]int16, claimed.Cells), noOpenCall}, codecache.NewMarks(marks)
	if options.Eager {
		for i := range t.heat {
			t.heat[i] = hot
		}
	}
	t.code.init(t)
	return t, nil
}

// Advance implements [core.FastPath].
func (t *tiers) Advance(limit int) (machine.Result, error) {
	return t.AdvanceFar(context.Background(), limit)
}

// AdvanceFar implements [core.FarPath].
func (t *tiers) AdvanceFar(ctx context.Context, limit int) (done machine.Result, err error) {
	if t.code.full() {
		t.flush()
	} else if t.stale {
		t.code.discard(t.code.outdated)
	}
	m := t.m
	// The interpreter checks its fuel only on a fetch, so it may overrun by a cell:
	// four instructions and a NEXT.
	fuel := min(limit, core.Slice) - 5
	if fuel < 0 {
		return done, nil
	}
	// Compiled code is entered at the start of a cell, which is where the machine is
	// if A still holds the whole cell before EP.
	cell := core.CellIndex(m.EP - 4)
	atCell := cell < t.Cells && m.Cells()[cell] == m.A
	if uint(m.RP) > t.calledAt {
		done, err = t.closeCalls(ctx, atCell, limit)
	} else if atCell && t.heat[cell] >= hot {
		done, err = t.enter(ctx, m.EP-4, limit)
	}
	if done.Cycles > 0 || done.Halted || err != nil {
		return done, err
	}
	if m.EP%4 != 0 || !t.marks.Fit(&t.State, m, false) || !t.LoadStacks(m) {
		return done, nil
	}
	ep, a, left := t.interpret(&t.state, uint(m.EP), int32(m.A), fuel)
	m.EP, m.A = uint32(ep), uint32(a)
	t.SaveStacks(m)
	t.code.earn(fuel - left)
	return machine.Result{Cycles: uint64(fuel - left)}, nil
}

// enter runs the code for addr, which it first compiles if need be.
func (t *tiers) enter(ctx context.Context, addr uint32, limit int) (done machine.Result, err error) {
	if !t.fitStacks() {
		t.cool(addr)
		return done, nil
	}
	if t.code.entry(addr) == 0 {
		if err = t.code.compile(addr); err != nil || t.code.entry(addr) == 0 || !t.fitStacks() {
			if t.cool(addr); t.code.dueSoon() && !t.options.Eager {
				t.heat[addr/4] = 1
			}
			return done, err
		}
	}
	if limit < t.code.reserve {
		return done, nil
	}
	if done, err = t.run(ctx, 0, addr, limit); done.Cycles == 0 {
		t.abandonCalls() // the limits of the stacks may be what stopped it
	}
	if t.thrashing(done, limit) {
		t.cool(addr) // compiled code may still call it
	}
	return done, err
}

// thrashing reports whether runs of compiled code have been too short to be worth
// leaving the interpreter for, this one included. It then gives up the open calls.
func (t *tiers) thrashing(done machine.Result, limit int) bool {
	gain := int(done.Cycles) - entryCost
	t.gain = min(max(t.gain+gain, -maxGain), maxGain)
	if gain >= 0 || int(done.Cycles) > limit-t.code.reserve || t.gain > 0 && done.Cycles > 0 {
		return false
	}
	t.abandonCalls()
	return true
}

// cool keeps the interpreter from trying compiled code at addr for a while.
func (t *tiers) cool(addr uint32) {
	if !t.options.Eager {
		t.heat[addr/4] = cooled
	}
}

// fitStacks sets the limits of the stacks for compiled code, and reports whether it
// may run. Each stack gets little room to grow, so that the program's data lies
// below both and one comparison shows that an address is in neither.
func (t *tiers) fitStacks() bool {
	if len(t.open) > 0 && t.restoreLimits() {
		return true
	}
	t.abandonCalls()
	if !t.marks.Fit(&t.State, t.m, true) {
		return false
	}
	sp, rp, pinned := uint(t.m.SP), uint(t.m.RP), t.code.pinned()
	depth := min(64<<10, t.Size/16&^3)
	if pinned > 0 && min(sp, rp) < pinned+depth/4 {
		t.flush()
		t.code.neverPin = true
		return false
	}
	t.SPMin, t.RPMin = max(t.SPMin, pinned, sp-min(sp, depth)), max(t.RPMin, pinned, rp-min(rp, depth))
	t.limits = limits{t.SPMin, t.SPMax, t.RPMin, t.RPMax}
	return t.LoadStacks(t.m)
}

// limits are those of the stacks for compiled code. They do not change while a call is open.
type limits struct{ spMin, spMax, rpMin, rpMax uint }

// data returns an address below which there is no stack.
func (l limits) data() uint32 { return uint32(min(l.spMin, l.rpMin)) }

// restoreLimits reports whether the stacks are still within them.
func (t *tiers) restoreLimits() bool {
	t.SPMin, t.SPMax, t.RPMin, t.RPMax = t.limits.spMin, t.limits.spMax, t.limits.rpMin, t.limits.rpMax
	return t.LoadStacks(t.m)
}

func (t *tiers) flush() { t.code.discard(func(*region) bool { return true }) }

// Footprint implements [core.FastPath].
func (t *tiers) Footprint() core.Footprint { return t.code.footprint }

// Close implements [core.FastPath].
func (t *tiers) Close() error {
	t.marks.Clear()
	t.m.Watch(nil)
	return t.code.close()
}
