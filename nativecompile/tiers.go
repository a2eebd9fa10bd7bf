package nativecompile

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// A call adds 1 to the heat of its target. A loop adds more, so that it is
// compiled, with the words that it calls in line, before they are compiled alone.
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
	// The interpreter looks at its fuel only on a fetch.
	fuel := limit - 5
	if fuel < 0 {
		return done, nil
	}
	// A machine whose A equals the cell before EP is as if it had just jumped there.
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
		// Compiled code had nowhere to go. That is how a place gets hot that is only returned to.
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

// cool makes the interpreter pass addr by for a while.
func (t *tiers) cool(addr uint32) {
	if !t.options.Eager {
		t.heat[addr/4] = cooled
	}
}

// fitStacks sets limits that suit compiled code, and reports whether it may run.
// They reach only a little way down, so that data lies below them both.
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
