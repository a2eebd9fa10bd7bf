package randprog

import (
	"math"

	"github.com/beetlelab/beetle/internal/verify/oracle"
	"github.com/beetlelab/beetle/isa"
)

var (
	monadic = []isa.Opcode{
		isa.OnePlus, isa.OneMinus, isa.CellPlus, isa.CellMinus, isa.TwoSlash, isa.Cells,
		isa.Abs, isa.Negate, isa.Invert, isa.OneLShift, isa.OneRShift,
	}
	dyadic = []isa.Opcode{
		isa.Plus, isa.Minus, isa.SwapMinus, isa.Star, isa.Max, isa.Min, isa.And, isa.Or, isa.Xor, isa.LShift, isa.RShift,
	}
	comparisons = []isa.Opcode{
		isa.ZeroLess, isa.ZeroGreater, isa.ZeroEqual, isa.ZeroNotEqual,
		isa.Less, isa.Greater, isa.Equal, isa.NotEqual, isa.ULess, isa.UGreater,
	}
	shuffles  = []isa.Opcode{isa.Dup, isa.Drop, isa.Swap, isa.Over, isa.Rot, isa.MinusRot, isa.Tuck, isa.Nip}
	divisions = []isa.Opcode{isa.Slash, isa.Mod, isa.SlashMod, isa.USlashMod, isa.SSlashRem}
	accesses  = []isa.Opcode{isa.Fetch, isa.CFetch, isa.Store, isa.CStore, isa.PlusStore}
)

// apply lays down an instruction whose effect is fixed, after any operands that it lacks.
func (g *generator) apply(op isa.Opcode) {
	info, _ := op.Info()
	g.need(info.In)
	g.ops(op)
	g.depth += info.Out - info.In
}

func (g *generator) compute(int) {
	for range 1 + g.below(3) {
		if g.oneIn(2) {
			g.value()
		}
		op := pick(g.dice, pick(g.dice, monadic, dyadic, dyadic, comparisons)...)
		if (op == isa.LShift || op == isa.RShift) && g.oneIn(2) {
			g.need(2)
			g.number(63)
			g.ops(isa.And)
		}
		g.apply(op)
	}
}

func (g *generator) shuffle(int) {
	switch g.below(6) {
	case 0, 1:
		g.need(2 + g.below(5))
		if g.oneIn(3) {
			g.ops(isa.Dup, isa.One, isa.And)
		} else {
			g.number(int32(g.below(g.depth)))
		}
		g.depth++
		g.apply(pick(g.dice, isa.Pick, isa.Roll))
	case 2:
		zero := g.newLabel()
		g.need(1)
		g.ops(isa.QDup)
		g.jump(isa.QBranch, zero)
		g.addToSum()
		g.place(zero)
		g.depth--
	default:
		for range 1 + g.below(3) {
			g.apply(pick(g.dice, shuffles...))
		}
	}
}

func (g *generator) divide(int) {
	g.need(1)
	switch g.below(8) {
	case 0, 4: // the quotient overflows, which traps on some CPUs
		g.number(math.MinInt32)
		g.number(g.edgeValue() | 1)
		g.ops(isa.MinusOne)
		g.seldomSecond()
		g.depth += 2
	case 1, 2, 3:
		g.value()
		g.ops(isa.Dup, isa.ZeroEqual, isa.Or) // -1 in place of zero
	default:
		g.number(pick(g.dice, -1, 1, 2, 3, -7, 8, -16, 10, math.MinInt32, g.edgeValue()|1))
		g.depth++
	}
	g.apply(pick(g.dice, divisions...))
}

// access lays down a fetch or a store at the cell whose address locate pushes.
func (g *generator) access(locate func()) {
	op := pick(g.dice, accesses...)
	if op != isa.Fetch && op != isa.CFetch {
		g.value()
	}
	locate()
	g.depth++
	switch {
	case op == isa.CFetch || op == isa.CStore:
		g.number(int32(g.below(4)))
		g.ops(isa.Plus)
	case op != isa.PlusStore && g.oneIn(12):
		g.accessByLink(op)
		return
	}
	g.apply(op)
}

func (g *generator) accessByLink(op isa.Opcode) {
	if op == isa.Fetch {
		g.number(oracle.LinkFetch)
	} else {
		g.number(oracle.LinkStore)
		g.depth -= 2
	}
	g.ops(isa.Link)
}

func (g *generator) useMemory(int) {
	g.access(func() {
		switch kind := g.below(4); {
		case kind == 0:
			g.address(g.array, 4*g.below(arraySize/4))
		case kind == 1 && !g.cramped:
			g.jump(isa.Call, g.aside(func() { // a variable as Forth makes one
				g.ops(isa.Create, isa.Exit)
				g.data(uint32(g.edgeValue()))
			}))
		default:
			g.value()
			g.depth--
			g.number(arraySize/4 - 1)
			g.ops(isa.And, isa.Cells)
			g.address(g.array, 0)
			g.ops(isa.Plus)
		}
	})
}

// aliasDataStack reaches a live item by its address. The address may come from
// SP@, from memory or from a literal, and may only seldom be that of the item.
func (g *generator) aliasDataStack(int) {
	g.need(1 + g.below(4))
	items := g.depth
	g.access(func() {
		if g.oneIn(4) {
			g.address(g.baseItem, -4*g.below(baseItems))
		} else {
			g.ops(isa.SPFetch)
			g.number(int32(4 * (g.depth - 1 - g.below(items))))
			g.ops(isa.Plus)
		}
		g.disguise()
	})
}

func (g *generator) disguise() {
	switch g.below(4) {
	case 0:
		pointer := g.variable(0)
		g.store(pointer)
		g.fetch(pointer)
	case 1:
		g.address(g.array, 0)
		g.ops(isa.Swap)
		g.seldomSecond()
	}
}

func (g *generator) aliasReturnStack(int) {
	if g.returns > 0 && g.oneIn(2) {
		g.returnItemAddress(g.below(g.returns))
		g.ops(isa.Fetch)
		g.depth++
		return
	}
	count := 1 + g.below(3)
	for range count {
		g.apply(isa.ToR)
	}
	g.returns += count
	g.access(func() { g.returnItemAddress(g.below(count)) })
	g.returns -= count
	for range count {
		g.apply(isa.RFrom)
	}
}

func (g *generator) returnItemAddress(n int) {
	g.ops(isa.RPFetch)
	g.number(int32(4 * n))
	g.ops(isa.Plus)
	g.disguise()
}

func (g *generator) useReturnStack(cycles int) {
	if g.oneIn(3) { // loop parameters, but no loop
		g.apply(isa.Do)
		g.blockIn(frame{depth: g.depth, returns: g.returns + 2}, cycles)
		g.ops(isa.Unloop)
		return
	}
	g.apply(isa.ToR)
	g.blockIn(frame{depth: g.depth, returns: g.returns + 1}, cycles)
	g.apply(isa.RFrom)
}

func (g *generator) callHost(int) {
	routine := pick(g.dice, []struct{ number, in, out int }{
		{0, 0, 1}, {1, 0, 0}, {2, 1, 0}, {2, 1, 0}, {3, 0, 1}, {5, 1, 1}, {8, 1, 3}, {9, 3, 1},
	}...)
	if g.oneIn(6) {
		g.ops(isa.OS)
		g.depth++
		return
	}
	g.need(routine.in)
	g.number(int32(routine.number))
	g.ops(isa.Lib)
	g.depth += routine.out - routine.in
}
