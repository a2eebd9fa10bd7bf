package randprog

import (
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// builtin calls a built-in routine, whose operands have been pushed.
func (g *generator) builtin(name string) {
	n := routines.Named(name)
	if g.slot > 1 {
		g.endCell()
	}
	g.ops(isa.Literal)
	g.cells = append(g.cells, n)
	g.ops(isa.Lib, isa.NextFF)
	g.endCell()
	g.depth += routines.Numbered(n).Out - routines.Numbered(n).In
}

func (g *generator) constant(n int32) {
	g.number(n)
	g.depth++
}

// computeWide does mixed-precision arithmetic, which seldom overflows.
func (g *generator) computeWide(int) {
	name := pick(g.dice, "um*", "m*", "um/mod", "sm/rem", "fm/mod", "*/mod", "*/")
	g.value()
	switch {
	case name == "um*" || name == "m*" || g.oneIn(30):
		g.value()
		g.value()
	case name == "um/mod":
		g.constant(int32(g.below(8)))
		g.value()
		g.constant(8)
		g.apply(isa.Or)
	default:
		g.constant(int32(g.below(8) - 4))
		g.constant(pick[int32](g.dice, 16, -16, 1000, -33, 1<<31-1, -1<<31))
	}
	g.builtin(name)
}

// useBlocks works on overlapping parts of the array.
func (g *generator) useBlocks(int) {
	size := int32(g.below(arraySize / 2))
	block := func() {
		g.address(g.array, g.below(arraySize/2))
		g.depth++
	}
	name := pick(g.dice, "move", "cmove", "cmove>", "fill", "compare", "search", "type")
	switch block(); name {
	case "fill":
		g.constant(size)
		g.value()
	case "compare", "search":
		g.constant(size)
		block()
		g.constant(int32(g.below(3)))
	case "type":
		g.constant(size)
	default:
		block()
		g.constant(size)
	}
	g.builtin(name)
}
