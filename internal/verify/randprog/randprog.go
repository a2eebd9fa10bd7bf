// Package randprog makes random programs that are hard on engines.
//
// Random bytes fault within a few cycles, long before an engine has translated
// or optimised anything. These programs are built from statements that keep
// both stacks balanced, inside a loop that runs long enough to get hot. What an
// engine is likely to have assumed (this address is good, this code is
// constant, this call returns to its caller) then turns false late in the run.
//
// Each program uses a random subset of the kinds of statement, so that some
// stay on an engine's fastest path throughout and others never settle.
// The statements cover every opcode in each form, and every exception but -5.
// One program in twelve is raw bytes. A program that is about to use an
// unspecified cell is compared up to the cycle before.
package randprog

import (
	"context"
	"fmt"

	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

const (
	maxCycles = 120_000
	stackSize = 1024 // bytes for each stack
	arraySize = 64   // bytes in the array that computed addresses fall in
	baseItems = 2    // items that stay at the bottom of the data stack
)

// Of the seeds from 1<<32 up, which only fuzzers use, a few make large programs.
const (
	largeEvery = 16
	largeScale = 8
)

// generate returns a program and the cycles to allow it, since some never halt.
func generate(seed uint64, shifts []byte) (_ *conformance.Case, limit uint64) {
	d := &dice{shifts: shifts}
	d.random.Seed(seed, 0xBEE71E)
	c := &conformance.Case{Name: fmt.Sprintf("random program %d", seed), Input: "Beetle", Probes: true}
	if d.oneIn(12) {
		fillWithNoise(d, c)
		return c, 2000
	}
	g := &generator{builder: builder{dice: d, origin: machine.Origin, slot: 4, cells: make([]uint32, 0, 512)}}
	scale := 1
	if seed >= 1<<32 && seed%largeEvery == largeEvery-1 {
		scale = largeScale
	}
	g.fill(c, scale)
	return c, uint64(min(2*g.cost+3000, scale*maxCycles))
}

// Trial returns the program for a seed, its result and some ways to run it.
// Shifts may be nil; each byte alters one of the choices that the seed would make.
func Trial(ctx context.Context, seed uint64, shifts []byte) (conformance.Trial, error) {
	c, limit := generate(seed, shifts)
	want, err := c.Expect(ctx, limit)
	d := &dice{}
	d.random.Seed(seed, 0x511CE)
	sliced := conformance.Mode{Slice: uint64(1 + d.below(pick(d, 8, 64, 600, 5000))), Unchecked: d.oneIn(4)}
	sliced.Renew = sliced.Slice > 500 && d.oneIn(2)
	return conformance.Trial{Case: c, Want: want, Modes: []conformance.Mode{{}, {Unchecked: true}, sliced}}, err
}

type generator struct {
	builder
	frame
	menu      []statement // in proportion to how often each is wanted
	functions []function
	sites     []site
	variables []variable

	sum, resume, array  label // variables that every program has
	stop, end, baseItem label // the final HALT, the end of memory, the deepest item
}

// frame is what the code being generated may use.
type frame struct {
	depth   int  // items on the data stack
	returns int  // items on the return stack
	nesting int  // enclosing statements
	cramped bool // on a small stack, with no room for calls
}

type variable struct {
	label label
	cells []uint32
}

func (g *generator) variable(cells ...uint32) label {
	l := g.newLabel()
	g.variables = append(g.variables, variable{l, cells})
	return l
}

func (g *generator) fill(c *conformance.Case, scale int) {
	stacksFirst := g.oneIn(5)
	if stacksFirst {
		g.origin += 2 * stackSize
	}
	g.stop, g.end, g.baseItem = g.newLabel(), g.newLabel(), g.newLabel()
	g.sum, g.resume, g.array = g.variable(0), g.variable(0), g.variable(g.edgeValues(arraySize/4)...)
	g.chooseStatements()
	for range g.below(5) + 5*(scale-1) {
		g.function()
	}
	handler := g.handler()
	entry := g.main(scale)
	g.placeVariables()

	// Either stack may be the one that touches the code or an end of memory.
	low := g.here()
	c.Memory = low + 2*stackSize + pick[uint32](g.dice, 0, 0, 4, 1000)
	if g.oneIn(4) {
		c.Memory = c.Memory&^0xFFF + 0x1000
	}
	c.SP, c.RP = low+stackSize, c.Memory
	if stacksFirst {
		c.SP, c.RP = machine.Origin+stackSize, pick(g.dice, g.origin, c.Memory)
	}
	if g.oneIn(3) {
		c.SP, c.RP = c.RP, c.SP
	}
	g.values[g.end], g.values[g.baseItem] = c.Memory, c.SP-4
	c.EP = g.values[entry]
	c.Load = []conformance.Segment{
		{Address: machine.ThrowCell, Cells: []uint32{g.values[handler]}},
		{Address: g.origin, Cells: g.finish()},
	}
}

// placeVariables lays down the variables made so far, right after the code.
func (g *generator) placeVariables() {
	for _, v := range g.variables {
		g.place(v.label)
		g.data(v.cells...)
	}
	g.variables = g.variables[:0]
}

// handler notes an exception in the sum and goes where resume says, once.
func (g *generator) handler() label {
	start := g.mark()
	for _, register := range []int32{machine.BadCell, machine.AddressCell} {
		g.number(register)
		g.ops(isa.Fetch, isa.Plus)
	}
	g.addToSum()
	g.address(g.resume, 0)
	g.ops(isa.Fetch, isa.ToR)
	g.resumeAt(g.stop)
	g.ops(isa.Exit)
	return start
}

func (g *generator) resumeAt(l label) {
	g.address(l, 0)
	g.store(g.resume)
}

func (g *generator) main(scale int) label {
	entry, passes := g.mark(), g.newLabel()
	g.resumeAt(g.stop)
	for range baseItems {
		g.number(g.edgeValue())
	}
	g.need(g.below(5))
	g.address(passes, 0)
	g.ops(isa.Zero, isa.Do)
	g.returns, g.cost = 2, 0
	again := g.mark()
	g.block(scale * scale * pick(g.dice, 10, 30, 30, 100, 100, 300, 1000))
	g.jump(isa.Loop, again)
	cycles := pick(g.dice, 2000, 3000, 4000, 6000, pick(g.dice, 8000, 12_000, 20_000, 50_000))
	count := 4 + scale*scale*cycles/g.cost
	g.values[passes], g.cost = uint32(count), count*g.cost

	g.frame = frame{depth: g.depth}
	if g.oneIn(5) {
		g.runAway()
	}
	g.place(g.stop)
	g.fetch(g.sum)
	g.ops(isa.Halt)
	return entry
}

// runAway drives a stack into code, the other stack or an end of memory.
func (g *generator) runAway() {
	again := g.mark()
	if g.oneIn(5) {
		g.jump(isa.Call, again)
		return
	}
	g.ops(pick(g.dice, [][]isa.Opcode{
		{isa.Dup}, {isa.Zero}, {isa.SPFetch, isa.Tuck}, {isa.QDup, isa.One}, {isa.Dup, isa.ToR}, {isa.Dup, isa.Dup, isa.Do},
		{isa.Plus}, {isa.Nip}, {isa.Drop, isa.OnePlus}, {isa.Rot, isa.Xor}, {isa.RFrom, isa.Plus}, {isa.Unloop, isa.J, isa.Xor},
	}...)...)
	g.jump(isa.Branch, again)
}

// fillWithNoise makes a small machine of raw bytes, most of them legal opcodes,
// and addresses, with its registers anywhere.
func fillWithNoise(d *dice, c *conformance.Case) {
	c.Memory = pick[uint32](d, machine.MinMemory, 516, 1020)
	address := func() uint32 { return 4 * uint32(d.below(int(c.Memory/4))) }
	cells := make([]uint32, c.Memory/4)
	for i := range cells {
		switch d.below(8) {
		case 0:
			cells[i] = d.anyCell()
		case 1, 2:
			cells[i] = address()
		default:
			for range 1 + d.below(4) {
				cells[i] = cells[i]<<8 | uint32(d.below(isa.Count))
			}
		}
	}
	cells[machine.ThrowCell] = address()
	c.Load = []conformance.Segment{{Cells: cells}}
	pointer := func() uint32 {
		return pick(d, address(), address(), address(), c.Memory-4*uint32(d.below(4)), 4*uint32(d.below(6)), address()+2)
	}
	c.EP, c.SP, c.RP = pick(d, address(), address(), c.Memory-4), pointer(), pointer()
}
