package register

import (
	"math/bits"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// Heat counts arrivals: at a cell by a call, a return or a loop, and at an exit of a trace.
const (
	hot     = 32
	hotExit = 12
	cooled  = -128
	// A cell has this heat once translated code has been entered there.
	entered = hot + 1
	// Entering translated code costs about as much as interpreting so many cycles.
	entryCost = 24
)

const (
	// wideSlack is the usual [translator.slack]. Stacks with less room get none, and
	// then each trace has an instruction that checks them.
	wideSlack = 24
	// The entries take 4 bytes for each cell up to the highest that has one. On a
	// 32-bit host, code above 128 MiB is interpreted.
	translatableCells = 1 << (25 + 3*(bits.UintSize/64))
)

type state struct {
	core.State
	blocks
	// A jump keeps SP from spLow to spLow+spSpan, and RP likewise.
	spLow, spSpan, rpLow, rpSpan uint32
	dataCells                    uint     // that lie under both stacks
	entries                      []uint32 // by cell
	heat                         []int8   // by cell
	// The interpreter cools a cell that is no hotter than this, and does not stop.
	unaffordable int8
}

// tiers chooses between the interpreter and translated code.
type tiers struct {
	codeStore
	m        *machine.Machine
	last     int32 // the exit at which the thread last stopped
	neverPin bool  // a stack has come down to a variable
	cramped  int   // times in a row that the stacks have lacked their slack
}

func newTiers(m *machine.Machine, eager bool) (*tiers, error) {
	t := &tiers{m: m}
	claimed, bytes, err := core.Claim(m, func(uint32) { t.stale = true })
	if err != nil {
		return nil, err
	}
	marks := codecache.NewMarks(bytes)
	t.state, t.memory, t.marks = &state{State: claimed, heat: make([]int8, claimed.Cells)}, m.Cells(), &marks
	t.blocks = blocksOf(bytes, t.heat)
	if t.eager = eager; eager {
		for i := range t.heat {
			t.heat[i] = hot
		}
	}
	t.init()
	return t, nil
}

// Advance implements [core.FastPath].
func (t *tiers) Advance(limit int) (done machine.Result, err error) {
	if t.stale || len(t.words) > maxWords {
		t.flush()
	}
	m := t.m
	// The interpreter checks its fuel only on a fetch, so it may overrun by a cell:
	// four instructions and a NEXT.
	fuel := limit - 5
	if fuel < 0 || m.EP%4 != 0 {
		return done, nil
	}
	// Translated code is entered at the start of a cell, which is where the machine is
	// if A still holds the whole cell before EP.
	if cell := core.CellIndex(m.EP - 4); cell < t.Cells && t.heat[cell] >= hot && t.memory[cell] == m.A {
		if done, err = t.enter(m.EP-4, limit); done.Cycles > 0 || err != nil {
			return done, err
		}
	}
	if !t.marks.Fit(&t.State, m, false) || !t.LoadStacks(m) {
		return done, nil
	}
	if t.unaffordable = 0; !t.affords(0) {
		t.unaffordable, fuel = hot, min(fuel, -t.credit)
	}
	ep, a, left := interpret(t.state, uint(m.EP), int32(m.A), fuel)
	m.EP, m.A = uint32(ep), uint32(a)
	t.SaveStacks(m)
	t.earn(fuel - left)
	return machine.Result{Cycles: uint64(fuel - left)}, nil
}

// enter runs the translation of the code at addr, making one if need be.
func (t *tiers) enter(addr uint32, limit int) (done machine.Result, err error) {
	if t.entry(addr) == 0 && t.affords(0) && t.fitStacks() {
		t.addEntry(addr)
	}
	if t.entry(addr) == 0 || t.stale || !t.fitStacks() {
		t.cool(addr)
		return done, nil
	}
	if limit < t.reserve {
		return done, nil
	}
	t.heat[addr/4] = entered
	done, err = t.runThread(t.entry(addr), limit)
	t.earn(int(done.Cycles) * translatedWage)
	if e := &t.exits[t.last]; e.cause != declined && !e.linked {
		t.extend(t.last)
	} else if done.Cycles < entryCost && limit >= t.reserve+entryCost {
		t.cool(addr) // not worth leaving the interpreter for, though translated code may still go there
	}
	return done, err
}

// runThread runs from pos, through built-in routines.
func (t *tiers) runThread(pos uint32, limit int) (done machine.Result, err error) {
	m, s := t.m, t.state
	// Fuel is looked at only on a jump, so one whole trace is held in reserve.
	allowed := limit - t.reserve
	for fuel := allowed; ; {
		stop, left := s.runFrom(t.words, pos, m.SP, m.RP, int32(fuel)) // a slice of fuel is small
		t.last = t.thread.exitAt[stop/wordSize]
		e := &t.exits[t.last]
		t.restore(m, e)
		fuel, pos, done = int(left-e.cycles), 0, machine.Result{}
		if isa.Opcode(m.A) == isa.Lib && e.cause == declined {
			done, err = m.QuickCall(uint64(fuel + t.reserve))
			if fuel -= int(done.Cycles); done.Cycles > done.Delegated {
				if pos = t.entry(m.EP - 4); pos == 0 && s.heat[m.EP/4-1] < hot {
					s.heat[m.EP/4-1]++
				}
			}
		}
		if pos == 0 || fuel < 0 || t.stale || !t.inFrames() {
			done.Cycles = uint64(allowed - fuel)
			return done, err
		}
	}
}

// cool keeps the interpreter from trying translated code at addr for a while.
func (t *tiers) cool(addr uint32) {
	if !t.eager {
		t.heat[addr/4] = cooled
	}
}

func (t *tiers) inFrames() bool { return t.m.SP-t.spLow <= t.spSpan && t.m.RP-t.rpLow <= t.rpSpan }

// fitStacks sets the limits of the stacks for translated code, and reports whether it
// may run. Each stack gets little room to grow, so that the program's data lies
// under both and one comparison shows that an address is in neither.
func (t *tiers) fitStacks() bool {
	if !t.marks.Fit(&t.State, t.m, true) || !t.LoadStacks(t.m) {
		return false
	}
	pinned, room := uint(t.pinned), min(64<<10, t.Size/16&^3)
	if pinned > 0 && min(t.SP, t.RP) < pinned+room/4 {
		t.stale, t.neverPin = true, true
		return false
	}
	t.SPMin, t.RPMin = max(t.SPMin, pinned, t.SP-min(t.SP, room)), max(t.RPMin, pinned, t.RP-min(t.RP, room))
	t.dataCells, t.pinLimit = min(t.SPMin, t.RPMin)/4, 0
	if !t.neverPin {
		t.pinLimit = uint32(t.dataCells) * 4
	}
	if t.empty() {
		if t.slack = wideSlack; t.cramped > hot || !t.fitFrames() {
			t.slack = 0
		}
	}
	if !t.fitFrames() {
		t.cramped++
		t.stale = t.stale || t.cramped > hot
		return false
	}
	if t.slack > 0 {
		t.cramped = 0
	}
	return true
}

func (t *tiers) fitFrames() bool {
	slack := uint(bytesIn(t.slack))
	spEnd := t.SPMax + core.StackReach
	if spEnd < t.SPMin+2*slack || t.RPMax < t.RPMin+2*slack {
		return false
	}
	t.spLow, t.spSpan = uint32(t.SPMin+slack), uint32(spEnd-t.SPMin-2*slack)
	t.rpLow, t.rpSpan = uint32(t.RPMin+slack), uint32(t.RPMax-t.RPMin-2*slack)
	return t.inFrames()
}

// Fuses tells a benchmark that the engine has been trained.
func (*tiers) Fuses() bool { return true }

// Footprint implements [core.FastPath].
func (t *tiers) Footprint() core.Footprint {
	footprint := t.footprint
	footprint.Bytes = (len(t.words) - 1) * wordSize
	return footprint
}

// Close implements [core.FastPath].
func (t *tiers) Close() error {
	t.marks.Clear()
	t.m.Watch(nil)
	return nil
}
