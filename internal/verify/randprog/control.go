package randprog

import (
	"math"

	"github.com/beetlelab/beetle/isa"
)

func (g *generator) conditional(cycles int) {
	otherwise := g.newLabel()
	switch g.below(4) {
	case 0:
		g.seldom()
	case 1:
		g.value()
		g.ops(isa.One, isa.And)
		g.depth--
	default:
		g.value()
		g.apply(pick(g.dice, comparisons...))
		g.depth--
	}
	g.jump(isa.QBranch, otherwise)
	g.block(cycles)
	if g.oneIn(2) {
		g.place(otherwise)
		return
	}
	g.aside(func() {
		g.place(otherwise)
		g.block(cycles)
	})
}

func (g *generator) passesWithin(cycles int) int { return 1 + g.below(min(1+cycles/6, 40)) }

// repeat lays down the body of a loop, and counts its cost once for each pass.
func (g *generator) repeat(passes int, body func()) {
	before := g.cost
	body()
	g.cost = min(before+passes*(g.cost-before), maxCycles)
}

func (g *generator) countedLoop(cycles int) {
	passes := g.passesWithin(cycles)
	op, step := isa.Loop, int32(1)
	if g.oneIn(3) {
		op, step = isa.PlusLoop, pick[int32](g.dice, 1, -1, 2, -3, 4, 1000, -1<<24, 1<<25)
	}
	start := pick[int32](g.dice, 0, 0, 1, -2, math.MaxInt32-1, math.MinInt32+1, g.edgeValue())
	g.number(start + int32(passes)*step)
	g.number(start)
	g.ops(isa.Do)
	again, done := g.mark(), g.newLabel()
	g.repeat(passes, func() {
		g.blockIn(frame{depth: g.depth, returns: g.returns + 2}, cycles/passes)
		switch kind := g.below(8); {
		case kind == 0:
			g.seldomDo(func() {
				g.ops(pick(g.dice, []isa.Opcode{isa.Unloop}, []isa.Opcode{isa.RFrom, isa.RFrom, isa.Drop, isa.Drop})...)
				g.jump(isa.Branch, done)
			})
		case kind == 1 && step == 1:
			g.seldomDo(g.endLoopEarly)
		}
		if op == isa.PlusLoop {
			g.number(step)
			if g.oneIn(3) {
				g.number(2 * step)
				g.seldomSecond()
			}
		}
		g.jump(op, again)
	})
	g.place(done)
}

// endLoopEarly makes this pass the last, by changing the index or the limit.
func (g *generator) endLoopEarly() {
	g.ops(pick(g.dice, [][]isa.Opcode{
		{isa.RFrom, isa.Drop, isa.RFetch, isa.OneMinus, isa.ToR},
		{isa.RFetch, isa.OnePlus, isa.RPFetch, isa.CellPlus, isa.Store},
		{isa.RPFetch, isa.CellPlus, isa.Fetch, isa.OneMinus, isa.RPFetch, isa.Store},
	}...)...)
}

// indefiniteLoop counts down on the data stack, under whatever its body pushes.
func (g *generator) indefiniteLoop(cycles int) {
	passes := g.passesWithin(cycles)
	g.number(int32(passes))
	again, done := g.mark(), g.newLabel()
	g.repeat(passes, func() {
		g.blockIn(frame{returns: g.returns}, cycles/passes)
		g.ops(isa.OneMinus, isa.Dup)
		if g.oneIn(2) {
			g.ops(isa.ZeroEqual)
			g.jump(isa.QBranch, again)
		} else {
			g.jump(isa.QBranch, done)
			g.jump(isa.Branch, again)
		}
	})
	g.place(done)
	g.ops(isa.Drop)
}

// A function calls only those made before it.
type function struct {
	start   label
	in, out int
	cost    int
}

func (g *generator) function() {
	f := function{start: g.mark(), in: 1 + g.below(2), out: 1 + g.below(2)}
	g.frame, g.cost = frame{depth: f.in, returns: 1}, 0
	if g.oneIn(4) {
		g.seldomDo(func() {
			g.settle(f.out)
			g.ops(isa.Exit)
		})
		g.depth = f.in
	}
	g.block(pick(g.dice, 0, 10, 30, 100))
	g.settle(f.out)
	g.ops(isa.Exit)
	g.placeVariables()
	f.cost, g.frame = g.cost, frame{}
	g.functions = append(g.functions, f)
}

func (g *generator) call(cycles int) {
	if len(g.functions) == 0 || g.cramped {
		g.compute(cycles)
		return
	}
	f, other := pick(g.dice, g.functions...), pick(g.dice, g.functions...)
	if other.in != f.in || other.out != f.out {
		other = f
	}
	g.need(f.in)
	switch g.below(6) {
	case 0:
		g.address(f.start, 0)
		g.ops(isa.Execute)
	case 1:
		g.address(f.start, 0)
		g.address(other.start, 0)
		g.seldomSecond()
		g.ops(isa.Execute)
	case 2:
		table := g.aside(func() {
			g.addressCell(f.start, 0)
			g.addressCell(other.start, 0)
		})
		g.ops(isa.Dup, isa.Cell, isa.And)
		g.address(table, 0)
		g.ops(isa.Plus, isa.FetchExecute)
	default:
		g.jump(isa.Call, f.start)
	}
	g.depth += f.out - f.in
	g.cost += f.cost
}

// recurse calls a function that counts down and calls itself once or twice.
func (g *generator) recurse(cycles int) {
	if g.cramped || g.nesting > 2 {
		g.compute(cycles)
		return
	}
	levels, twice := 1+g.below(min(2+cycles/4, 48)), g.oneIn(3)
	calls := levels
	if twice {
		levels = 1 + g.below(4)
		calls = 2 << levels
	}
	self, bottom := g.newLabel(), g.newLabel()
	g.aside(func() {
		g.repeat(calls, func() {
			g.place(self)
			g.ops(isa.Dup)
			g.jump(isa.QBranch, bottom)
			g.blockIn(frame{returns: 1, cramped: true}, cycles/calls)
			g.ops(isa.Dup, isa.OneMinus)
			g.jump(isa.Call, self)
			if twice {
				g.ops(isa.Swap, isa.OneMinus)
				g.jump(isa.Call, self)
			}
			g.ops(isa.Plus)
			g.place(bottom)
			g.ops(isa.OnePlus, isa.Exit)
		})
	})
	g.number(int32(levels))
	g.jump(isa.Call, self)
	g.depth++
}

// tamperWithReturn makes calls that do not come straight back.
func (g *generator) tamperWithReturn(cycles int) {
	g.need(1)
	body := func() { g.blockIn(frame{depth: g.depth, returns: 1}, cycles) }
	switch g.below(5) {
	case 0: // seldom skip the cell after the call
		g.jump(isa.Call, g.aside(func() {
			body()
			g.seldom()
			g.ops(isa.Cell, isa.And)
			g.ops(pick(g.dice, [][]isa.Opcode{
				{isa.RFrom, isa.Plus, isa.ToR}, {isa.RPFetch, isa.PlusStore}, {isa.RFetch, isa.Plus, isa.RPFetch, isa.Store},
			}...)...)
			g.ops(isa.Exit)
		}))
		g.data(g.harmlessCell())
	case 1: // take an argument from the cell after the call
		g.jump(isa.Call, g.aside(func() { g.ops(isa.RFrom, isa.Dup, isa.CellPlus, isa.ToR, isa.Fetch, isa.Plus, isa.Exit) }))
		g.data(g.anyCell())
	case 2: // seldom return to the caller's caller
		inner := g.aside(func() {
			g.seldomDo(func() {
				g.ops(pick(g.dice, []isa.Opcode{isa.RFrom, isa.Drop}, []isa.Opcode{isa.RPFetch, isa.CellPlus, isa.RPStore})...)
			})
			g.ops(isa.Exit)
		})
		g.jump(isa.Call, g.aside(func() {
			g.jump(isa.Call, inner)
			body()
			g.ops(isa.Exit)
		}))
	case 3: // call the caller back
		callee := g.newLabel()
		g.jump(isa.Call, callee)
		body()
		g.ops(isa.Exit)
		g.place(callee)
		g.ops(isa.RFrom, isa.Execute)
	default: // return without a call
		there := g.newLabel()
		g.address(there, 0)
		g.ops(isa.ToR, isa.Exit)
		g.data(g.anyCell())
		g.place(there)
	}
}

// harmlessCell returns an instruction cell that only changes the top item.
func (g *generator) harmlessCell() (cell uint32) {
	for range 1 + g.below(4) {
		cell = cell<<8 | uint32(pick(g.dice, monadic...))
	}
	return cell
}
