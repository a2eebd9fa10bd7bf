package nativecompile

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// Heat counts executions. A call adds 1 to the heat of its target. A pass of a loop
// adds more, so that the loop is compiled, with its callees inlined, before they
// are compiled alone.
const (
	hot      = 128
	loopHeat = 4
	cooled   = -2047
	// Entering compiled code costs about as much as interpreting so many cycles.
	entryCost = 32
)

type state struct {
	core.State
	heat []int16 // by cell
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
	t.state, t.marks = state{claimed, make([]int16, claimed.Cells)}, codecache.NewMarks(marks)
	if options.Eager {
		for i := range t.heat {
			t.heat[i] = hot
		}
	}
	t.code.init(t)
	return t, nil
}

// Advance implements [core.FastPath].
func (t *tiers) Advance(limit int) (done machine.Result, err error) {
	if t.stale || t.code.full() {
		t.flush()
	}
	m := t.m
	// The interpreter checks its fuel only on a fetch, so it may overrun by a cell:
	// four instructions and a NEXT.
	fuel := limit - 5
	if fuel < 0 {
		return done, nil
	}
	// Compiled code is entered at the start of a cell, which is where the machine is
	// if A still holds the whole cell before EP.
	if cell := core.CellIndex(m.EP - 4); cell < t.Cells && t.heat[cell] >= hot && m.Cells()[cell] == m.A {
		if done, err = t.runCompiled(m.EP-4, limit); done.Cycles > 0 || err != nil {
			return done, err
		}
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

func (t *tiers) runCompiled(addr uint32, limit int) (done machine.Result, err error) {
	if !t.fitStacks() {
		t.cool(addr)
		return done, nil
	}
	if t.code.entry(addr) == 0 {
		if err = t.code.compile(addr); err != nil || t.code.entry(addr) == 0 || !t.fitStacks() {
			t.cool(addr)
			return done, err
		}
	}
	fuel := limit - t.code.reserve
	if fuel < 0 {
		return done, nil
	}
	done, owesFetch, err := t.code.run(addr, fuel)
	if owesFetch {
		// Compiled code jumped or returned to a cell that has none. Count that, or a
		// cell that is only returned to would never get hot.
		if cell := core.CellIndex(t.m.EP); cell < t.Cells && t.heat[cell] < hot {
			t.heat[cell]++
		}
		fetched := t.m.Fetch()
		done.Halted, done.Reason = fetched.Halted, fetched.Reason
	}
	t.code.earn(int(done.Cycles) + entryCost)
	if done.Cycles < entryCost && int(done.Cycles) <= fuel {
		t.cool(addr) // not worth leaving the interpreter for, though compiled code may still call it
	}
	return done, err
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
	return t.LoadStacks(t.m)
}

func (t *tiers) flush() {
	t.stale = false
	t.marks.Clear()
	t.code.clear()
}

// Footprint implements [core.FastPath].
func (t *tiers) Footprint() core.Footprint { return t.code.footprint }

// Close implements [core.FastPath].
func (t *tiers) Close() error {
	t.marks.Clear()
	t.m.Watch(nil)
	return t.code.close()
}
