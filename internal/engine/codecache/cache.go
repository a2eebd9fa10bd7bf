package codecache

import (
	"cmp"
	"math/bits"
	"sort"
	"time"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// A Thread is an engine's own form of decoded code, and its way of running it.
type Thread interface {
	// Append lays out a trace and its stubs, and sets each Pos. Positions never fall.
	Append(trace []Instr)
	// Link aims a static jump at pos, and makes it cost that much fuel.
	Link(jump *Instr, pos uint32, cost int)
	// Run starts at pos. It returns a position within an instruction that it has not
	// run: a Leave, or one that it declines, as it does a jump that costs more
	// fuel than is left.
	Run(pos uint32, fuel int) (stop uint32, left int, err error)
	// Bytes is the size of the thread.
	Bytes() int
	// Clear throws the whole thread away.
	Clear()
	// Close releases the thread for good.
	Close() error
}

// MaxInstructions caps the translated code. A cache that reaches it starts afresh.
const MaxInstructions = 1 << 20

// Options are for the engines that do more than run one instruction at a time.
type Options struct {
	// SeparateStacks keeps each stack out of the other's reach, as an engine must
	// if it holds stack items in registers.
	SeparateStacks bool
	// ThroughCalls lets a trace go on at the return address of a call.
	ThroughCalls bool
	// Arithmetic says that the thread has code for the [Arithmetic] pseudo-instructions.
	Arithmetic bool
	// MaxInstructions, if not 0, is a lower cap.
	MaxInstructions int
	// Fuse, if not nil, sets Joined in each new trace. No jump lands inside a
	// superinstruction: one that aims there starts a trace of its own.
	Fuse func(trace []Instr)
}

// The most rewritten cells that are remembered.
const maxRewritten = 1 << 12

// The entry table takes 8 bytes for each cell up to the highest that holds code.
// A 32-bit host cannot afford that for all of a large memory, so there code
// above 128 MiB runs on the reference.
const translatableCells = 1 << (25 + 3*(bits.UintSize/64))

// A Cache is the fast path of an engine that translates.
type Cache struct {
	m       *machine.Machine
	state   *core.State
	thread  Thread
	options Options

	decoder decoder
	instrs  []Instr // everything translated, in order of position
	longest int     // cycles in the longest trace
	marks   Marks
	stale   bool // a translated cell has changed
	written bool // the thread has changed since it last ran

	recent    [recentStops]recentStop
	footprint core.Footprint
}

// A thread stops at the same few places again and again, to call routines.
const recentStops = 256

type recentStop struct{ pos, index uint32 }

// New claims m and fills in state, on which thread must work.
func New(m *machine.Machine, state *core.State, thread Thread, options Options) (*Cache, error) {
	options.MaxInstructions = cmp.Or(options.MaxInstructions, MaxInstructions)
	c := &Cache{m: m, state: state, thread: thread, options: options}
	claimed, marks, err := core.Claim(m, c.changed)
	if err != nil {
		return nil, err
	}
	*state = claimed
	c.marks = NewMarks(marks)
	c.decoder = decoder{cells: m.Cells(), mark: c.marks.Add, arithmetic: options.Arithmetic}
	if options.ThroughCalls {
		c.decoder.rewritten = make(map[uint32]bool)
	}
	return c, nil
}

func (c *Cache) changed(addr uint32) {
	c.stale = true
	if rewritten := c.decoder.rewritten; rewritten != nil && len(rewritten) < maxRewritten {
		rewritten[addr] = true
	}
}

// Advance implements [core.FastPath].
func (c *Cache) Advance(limit int) (done machine.Result, err error) {
	if c.stale || len(c.instrs) >= c.options.MaxInstructions {
		c.flush()
		c.footprint.Flushes++
	}
	// A thread is entered at the start of a cell, which is where the machine is
	// if A still holds the whole cell before EP.
	m, addr := c.m, c.m.EP-4
	if limit <= c.longest || !c.translatable(addr) || c.decoder.cells[addr/4] != m.A {
		return done, nil
	}
	entry := c.entry(addr)
	// Fuel is looked at only on a jump, so one whole trace is held in reserve.
	allowed := limit - c.longest
	if allowed < 0 || !c.marks.loadStacks(c.state, m, c.options.SeparateStacks) {
		return done, nil
	}
	if err := c.commit(); err != nil {
		return done, err
	}
	fuel := allowed
	for {
		pos, left, err := c.thread.Run(entry.Pos, fuel+int(entry.Bias))
		if err != nil {
			return machine.Result{Cycles: uint64(allowed - fuel)}, err
		}
		stop := c.instrAt(pos)
		c.state.SaveStacks(m)
		m.EP, m.A, fuel = stop.EP, stop.A, left-int(stop.Before)
		if stop.owesFetch {
			done = m.Fetch()
			if stop.jump != 0 && c.translatable(stop.EP) {
				c.link(int(stop.jump-1), c.entry(stop.EP))
			}
			break
		}
		// The thread carries straight on after a built-in routine.
		done, err = m.QuickCall(uint64(fuel + limit - allowed))
		if fuel -= int(done.Cycles); err != nil {
			return machine.Result{Cycles: uint64(allowed - fuel)}, err
		}
		if entry = c.lookup(m.EP - 4); done.Cycles == done.Delegated || fuel < 0 || c.stale || entry.Pos == 0 || !c.state.LoadStacks(m) {
			break
		}
	}
	done.Cycles = uint64(allowed - fuel)
	return done, nil
}

func (c *Cache) translatable(addr uint32) bool {
	return c.decoder.holds(addr) && addr/4 < translatableCells
}

// instrAt finds the instruction that pos lies in, or the first of a superinstruction.
func (c *Cache) instrAt(pos uint32) *Instr {
	recent := &c.recent[(pos^pos>>8)%recentStops]
	if recent.pos != pos {
		at := sort.Search(len(c.instrs), func(i int) bool { return c.instrs[i].Pos > pos }) - 1
		for c.instrs[at].Joined {
			at--
		}
		*recent = recentStop{pos, uint32(at)}
	}
	return &c.instrs[recent.index]
}

func (c *Cache) lookup(addr uint32) core.Entry {
	if i := core.CellIndex(addr); i < uint(len(c.state.Entries)) {
		return c.state.Entries[i]
	}
	return core.Entry{}
}

// entry returns the way in to the code at addr, translating it if need be.
func (c *Cache) entry(addr uint32) core.Entry {
	if c.lookup(addr).Pos == 0 {
		start := time.Now()
		c.translate(addr)
		c.footprint.Time += time.Since(start)
	}
	return c.lookup(addr)
}

// commit makes a thread of machine code executable, and counts that as translation time.
func (c *Cache) commit() error {
	thread, defers := c.thread.(interface{ Commit() error })
	if !c.written || !defers {
		return nil
	}
	start := time.Now()
	err := thread.Commit()
	c.footprint.Time += time.Since(start)
	c.written = false
	return err
}

func (c *Cache) link(jump int, to core.Entry) {
	c.written = true
	in := &c.instrs[jump]
	c.thread.Link(in, to.Pos, int(in.After)-int(to.Bias))
}

func (c *Cache) flush() {
	for _, in := range c.instrs {
		if i := in.EP/4 - 1; in.StartsCell && i < translatableCells {
			c.state.Entries[i] = core.Entry{}
		}
	}
	c.instrs, c.longest, c.stale = c.instrs[:0], 0, false
	clear(c.recent[:])
	c.marks.Clear()
	c.thread.Clear()
	c.footprint.Instructions = 0
}

// Place implements [core.Placer], for a thread that has machine code.
func (c *Cache) Place(seed uint64) (placed bool, err error) {
	thread, ok := c.thread.(interface{ Place(seed uint64) error })
	if !ok {
		return false, nil
	}
	if c.stale { // the program caused this one
		c.footprint.Flushes++
	}
	c.flush()
	err = thread.Place(seed)
	return err == nil, err
}

// Marks returns a byte for each cell, not zero if the cell was translated.
func (c *Cache) Marks() []byte { return c.marks.marks }

// Fuses reports whether the engine runs superinstructions.
func (c *Cache) Fuses() bool { return c.options.Fuse != nil }

// Footprint implements [core.FastPath].
func (c *Cache) Footprint() core.Footprint {
	footprint := c.footprint
	footprint.Bytes = c.thread.Bytes()
	return footprint
}

// Close implements [core.FastPath].
func (c *Cache) Close() error {
	c.marks.Clear()
	c.m.Watch(nil)
	return c.thread.Close()
}
