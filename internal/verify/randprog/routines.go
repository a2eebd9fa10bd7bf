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

// computeFloats makes the array a float stack, with its record at the start.
func (g *generator) computeFloats(int) {
	const record, room = 0, 16
	depth := g.below(4)
	for field, offset := range []int{arraySize - 8*depth, arraySize, room} {
		g.address(g.array, offset)
		g.address(g.array, record+4*field)
		g.depth += 2
		g.apply(isa.Store)
	}
	for range 1 + g.below(6) {
		name := pick(g.dice, "s>f", "f@", "fdup", "fover")
		if depth >= 2 && !g.oneIn(4) || depth >= 6 {
			name = pick(g.dice, "f+", "f-", "f*", "f/", "f!", "fnip", "f0<", "f<=", "fswap", "fsqrt", "fnegate", "fdrop")
		} else if depth < 2 && !g.oneIn(30) {
			name = pick(g.dice, "s>f", "f@")
		}
		switch name {
		case "s>f":
			g.value()
		case "f@", "f!":
			g.address(g.array, room+4*g.below((arraySize-room)/4-1))
			g.depth++
		}
		g.address(g.array, record)
		g.depth++
		g.builtin(name)
		depth += map[string]int{"s>f": 2, "f@": 2, "fdup": 2, "fover": 2, "fswap": 1, "fsqrt": 1, "fnegate": 1, "f<=": -1}[name] - 1
	}
}
