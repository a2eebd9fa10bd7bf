package randprog

import "github.com/beetlelab/beetle/isa"

// Sizes, in cells, of the stacks that lie among the code.
const (
	smallDataStack   = 56
	smallReturnStack = 16
)

// smallStack reserves a stack right after this code, and returns its base. The
// cells above the base keep it apart from the next one.
func (g *generator) smallStack(cells int) label {
	g.variable(make([]uint32, cells)...)
	return g.variable(0, 0, 0)
}

func (g *generator) setStackPointer(cycles int) {
	if g.oneIn(2) { // drop items
		g.need(1 + g.below(3))
		dropped := g.below(g.depth + 1)
		g.ops(isa.SPFetch)
		g.number(int32(4 * dropped))
		g.ops(isa.Plus, isa.SPStore)
		g.depth -= dropped
		return
	}
	// Unwind both stacks from within a call, as Forth's THROW does.
	sp, rp, inside := g.variable(0), g.variable(0), g.newLabel()
	g.ops(isa.SPFetch)
	g.store(sp)
	g.ops(isa.RPFetch)
	g.store(rp)
	g.jump(isa.Call, inside)
	g.data(g.anyCell())
	g.place(inside)
	g.number(g.edgeValue())
	g.blockIn(frame{depth: 1, returns: 1}, cycles)
	g.fetch(rp)
	g.ops(isa.RPStore)
	g.fetch(sp)
	g.ops(isa.SPStore)
}

// useOtherStacks moves one stack next to the code for a while.
func (g *generator) useOtherStacks(cycles int) {
	get, set, size := isa.SPFetch, isa.SPStore, smallDataStack
	inner := frame{returns: g.returns, cramped: true}
	if g.oneIn(2) {
		get, set, size = isa.RPFetch, isa.RPStore, smallReturnStack
		inner = frame{depth: g.depth, cramped: true}
	}
	saved := g.variable(0)
	g.ops(get)
	g.store(saved)
	g.address(g.smallStack(size), 0)
	g.ops(set)
	g.blockIn(inner, cycles)
	g.fetch(saved)
	g.ops(set)
}

// nest runs a block with RUN, or one instruction with STEP.
func (g *generator) nest(cycles int) {
	sp, rp := g.smallStack(smallDataStack), g.smallStack(smallReturnStack)
	op, a := isa.Run, uint32(isa.Next)
	if g.oneIn(2) {
		op = isa.Step
		a = pick(g.dice, g.harmlessCell(), uint32(pick(g.dice, isa.Next, isa.Halt, isa.LiteralI, isa.Throw, isa.ToR, 0x80)))
		g.fetch(g.sum)
		g.store(sp)
	}
	start := g.aside(func() {
		g.number(g.edgeValue())
		g.blockIn(frame{depth: 1, cramped: true}, cycles)
		g.ops(isa.Halt)
	})
	g.address(sp, 0)
	g.address(rp, 0)
	g.address(start, 0)
	g.number(int32(a))
	g.ops(op)
	g.depth++
}
