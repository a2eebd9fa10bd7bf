package randprog

import "github.com/beetlelab/beetle/isa"

// Each statement here tempts one optimisation, usually with a way for it to be wrong.
var optimisable = []statement{
	(*generator).crowdRegisters, (*generator).foldConstants, (*generator).revisitAddress, (*generator).combineFlags,
	(*generator).varyDepth, (*generator).enterLoopTwoWays, (*generator).callUnevenWord,
}

// crowdRegisters keeps more items live round a loop than there are registers, and permutes them.
func (g *generator) crowdRegisters(cycles int) {
	if g.cramped {
		return
	}
	depth := g.depth
	for range 6 + g.below(10) {
		g.fetch(g.sum)
		g.number(g.edgeValue())
		g.ops(isa.Xor)
		g.depth++
	}
	passes := g.passesWithin(cycles / 8)
	g.number(int32(passes))
	g.ops(isa.Zero, isa.Do)
	again := g.mark()
	g.repeat(passes, func() {
		for range 2 + g.below(6) {
			g.number(int32(g.below(min(g.depth-depth, 9))))
			if g.oneIn(2) {
				g.ops(isa.Roll)
			} else {
				g.ops(isa.Pick, isa.RFetch, isa.Plus, pick(g.dice, isa.Xor, isa.Minus, isa.SwapMinus))
			}
		}
		g.jump(isa.Loop, again)
	})
	g.settle(depth)
}

// foldConstants computes on literals, and branches on the result.
func (g *generator) foldConstants(cycles int) {
	g.number(g.edgeValue())
	g.depth++
	for range 1 + g.below(3) {
		op := pick(g.dice, pick(g.dice, monadic, dyadic, comparisons, divisions)...)
		if info, _ := op.Info(); info.In == 2 {
			g.number(g.edgeValue() | 1)
			g.depth++
		}
		g.apply(op)
	}
	if g.oneIn(2) {
		g.skipOnZero(func() { g.block(cycles) })
	}
}

// skipOnZero pops a flag, and runs code unless it is zero.
func (g *generator) skipOnZero(code func()) {
	skip := g.newLabel()
	g.jump(isa.QBranch, skip)
	g.depth--
	code()
	g.place(skip)
}

// revisitAddress uses one address several times, with stores between that may overlap it.
func (g *generator) revisitAddress(int) {
	anywhere := func() {
		if g.oneIn(2) {
			g.address(g.array, 4*g.below(3))
			return
		}
		g.fetch(g.sum)
		g.ops(isa.Cell, isa.And)
		g.address(g.array, 0)
		g.ops(isa.Plus)
	}
	anywhere()
	g.ops(isa.ToR)
	g.returns++
	for range 2 + g.below(4) {
		g.access(pick(g.dice, anywhere, func() { g.ops(isa.RFetch) }, func() { g.ops(isa.RFetch, isa.CellPlus) }))
	}
	g.returns--
	g.ops(isa.RFrom, isa.Drop)
}

// combineFlags tests a comparison indirectly, or keeps it for later as well.
func (g *generator) combineFlags(cycles int) {
	g.value()
	g.apply(pick(g.dice, comparisons...))
	for range g.below(3) {
		g.apply(pick(g.dice, isa.ZeroEqual, isa.ZeroNotEqual, isa.Invert, isa.Dup, isa.Swap, isa.ZeroLess))
	}
	if g.oneIn(2) {
		g.skipOnZero(func() { g.block(cycles) })
		return
	}
	g.ops(isa.QDup, isa.ZeroEqual)
	g.depth++
	g.skipOnZero(func() { g.number(g.edgeValue()) })
}

// varyDepth pushes items in one loop and pops them in another, so no depth is known.
func (g *generator) varyDepth(int) {
	if g.cramped {
		return
	}
	counted := func(body ...isa.Opcode) {
		g.ops(isa.RFetch, isa.Zero, isa.Do)
		again := g.mark()
		g.ops(body...)
		g.jump(isa.Loop, again)
	}
	g.need(1)
	g.ops(isa.Dup)
	g.number(7)
	g.ops(isa.And, isa.OnePlus, isa.ToR)
	counted(isa.Dup, isa.RFetch, isa.Xor)
	counted(isa.Cells, isa.Minus)
	g.ops(isa.RFrom, isa.Drop)
	g.cost += 100
}

// enterLoopTwoWays makes a loop that has no single head.
func (g *generator) enterLoopTwoWays(cycles int) {
	middle := g.newLabel()
	g.number(3)
	if g.oneIn(2) {
		g.seldom()
	} else {
		g.number(int32(g.below(2)))
	}
	g.jump(isa.QBranch, middle)
	top := g.mark()
	g.repeat(3, func() {
		g.blockIn(frame{returns: g.returns}, cycles/6)
		g.place(middle)
		g.blockIn(frame{returns: g.returns}, cycles/6)
		g.ops(isa.OneMinus, isa.Dup, isa.ZeroEqual)
		g.jump(isa.QBranch, top)
	})
	g.ops(isa.Drop)
}

// callUnevenWord calls a word that leaves a flag and, seldom, an item under it.
func (g *generator) callUnevenWord(int) {
	if g.cramped {
		return
	}
	g.jump(isa.Call, g.aside(func() {
		for range pick(g.dice, 0, 40) { // too long to expand
			g.ops(isa.One, isa.Drop)
		}
		g.seldomDo(func() {
			g.number(g.edgeValue())
			g.ops(isa.MinusOne, isa.Exit)
		})
		g.ops(isa.Zero, isa.Exit)
	}))
	g.depth++
	g.skipOnZero(g.addToSum)
}
