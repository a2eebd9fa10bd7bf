package randprog

import (
	"math"

	"github.com/beetlelab/beetle/isa"
)

// A statement lays down code that should take about the given number of cycles
// at most. It keeps g.depth true and leaves the return stack as it found it.
type statement func(g *generator, cycles int)

const (
	maxDepth   = 8    // items in a frame between statements
	maxNesting = 4    // statements within statements
	maxCode    = 1200 // cells, after which statements stay simple
)

func (g *generator) chooseStatements() {
	g.menu = []statement{(*generator).compute, (*generator).compute, (*generator).compute, (*generator).shuffle}
	offer := func(oneIn int, statements ...statement) {
		for _, s := range statements {
			for n := 0; n < 3 && g.oneIn(oneIn); n++ {
				g.menu = append(g.menu, s)
			}
		}
	}
	offer(2, (*generator).shuffle, (*generator).divide, (*generator).useMemory, (*generator).useReturnStack,
		(*generator).conditional, (*generator).countedLoop, (*generator).indefiniteLoop, (*generator).call)
	offer(3, optimisable...)
	offer(3, (*generator).computeWide, (*generator).useBlocks, (*generator).computeFloats)
	offer(pick(g.dice, 2, 2, 3, 5, 20), (*generator).aliasDataStack, (*generator).aliasReturnStack, (*generator).tamperWithReturn,
		(*generator).recurse, (*generator).setStackPointer, (*generator).useOtherStacks, (*generator).faultLate,
		(*generator).faultLate, (*generator).modifyCode, (*generator).modifyCode, (*generator).callHost, (*generator).nest)
}

// block lays down statements that leave the stacks as deep as they were.
func (g *generator) block(cycles int) {
	depth, count := g.depth, 1+g.below(min(2+cycles/10, 6))
	if g.nesting == 0 {
		count += 2
	}
	g.nesting++
	for range count {
		if g.nesting > maxNesting || len(g.cells) > maxCode || cycles < 3 && g.nesting > 1 {
			g.compute(0)
		} else {
			pick(g.dice, g.menu...)(g, cycles/count)
		}
		g.settle(min(g.depth, maxDepth))
	}
	g.nesting--
	g.settle(depth)
}

// blockIn lays down a block that may use only what f allows.
func (g *generator) blockIn(f frame, cycles int) {
	outer := g.frame
	f.nesting, f.cramped = outer.nesting, f.cramped || outer.cramped
	g.frame = f
	g.block(cycles)
	g.frame = outer
}

// settle makes the frame hold depth items. Surplus ones mostly end up in a
// result, so that a wrong value is not forgotten.
func (g *generator) settle(depth int) {
	g.need(depth)
	for ; g.depth > depth; g.depth-- {
		switch {
		case g.oneIn(10):
			g.ops(isa.Drop)
		case g.depth == 1 || g.oneIn(4):
			g.addToSum()
		default:
			g.ops(pick(g.dice, isa.Plus, isa.Xor, isa.Minus))
		}
	}
}

// need pushes values until the frame holds at least depth items.
func (g *generator) need(depth int) {
	for g.depth < depth {
		g.value()
	}
}

// value pushes one item.
func (g *generator) value() {
	switch kind := g.below(8); {
	case kind < 2 && g.depth > 1:
		g.ops(pick(g.dice, isa.Dup, isa.Over))
	case kind < 4 && g.returns > 2:
		g.ops(pick(g.dice, isa.RFetch, isa.J))
	case kind < 4 && g.returns > 0:
		g.ops(isa.RFetch)
	case kind == 4:
		g.fetch(g.sum)
	case kind == 5 && g.oneIn(2):
		g.ops(pick(g.dice, isa.Zero, isa.One, isa.MinusOne, isa.Cell, isa.MinusCell, isa.Create, isa.SPFetch, isa.RPFetch))
	default:
		g.number(g.edgeValue())
	}
	g.depth++
}

func (g *generator) edgeValue() int32 {
	switch g.below(4) {
	case 0:
		return int32(g.anyCell())
	case 1:
		return int32(g.below(40) - 6)
	case 2:
		return pick[int32](g.dice, 1, -1)<<g.below(32) + int32(g.below(3)-1)
	}
	return pick[int32](g.dice, 0, 1, -1, 2, 31, 32, 33, 127, 128, 255, 256, math.MinInt32, math.MinInt32+1, math.MaxInt32)
}

func (g *generator) edgeValues(count int) []uint32 {
	cells := make([]uint32, count)
	for i := range cells {
		cells[i] = uint32(g.edgeValue())
	}
	return cells
}

// The helpers below leave g.depth to their callers.

func (g *generator) fetch(variable label) {
	g.address(variable, 0)
	g.ops(isa.Fetch)
}

func (g *generator) store(variable label) {
	g.address(variable, 0)
	g.ops(isa.Store)
}

func (g *generator) addToSum() {
	g.address(g.sum, 0)
	g.ops(isa.PlusStore)
}

// seldom pushes a flag that is true once in some number of times.
func (g *generator) seldom() {
	period := pick[int32](g.dice, 2, 4, 8, 16, 32, 32, 64, 256, 1024)
	counter := g.variable(uint32(g.below(int(period)/4 + 1)))
	g.ops(isa.One)
	g.address(counter, 0)
	g.ops(isa.PlusStore)
	g.fetch(counter)
	g.number(period - 1)
	g.ops(isa.And, isa.ZeroEqual)
}

// seldomSecond turns two items into the first or, seldom, the second. It does
// not branch, so that the same instructions see both.
func (g *generator) seldomSecond() {
	g.ops(isa.Over, isa.Xor)
	g.seldom()
	g.ops(isa.And, isa.Xor)
}

// seldomDo lays down code that seldom runs.
func (g *generator) seldomDo(code func()) {
	skip := g.newLabel()
	g.seldom()
	g.jump(isa.QBranch, skip)
	code()
	g.place(skip)
}

// aside lays down code or data that control goes around, and returns its address.
func (g *generator) aside(content func()) label {
	after := g.newLabel()
	g.jump(isa.Branch, after)
	start := g.mark()
	content()
	g.place(after)
	return start
}
