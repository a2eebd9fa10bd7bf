// Package compiler turns a region of bForth into machine code:
//
//	flow      find the region and its stack depths (package flow)
//	lift      run it on symbolic stacks, giving SSA form (package ir)
//	passes    improve that, and allocate registers
//	emit      write the machine code
package compiler

import (
	"fmt"
	"io"
	"strings"

	"github.com/beetlelab/beetle/internal/native/disasm"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/nativecompile/internal/flow"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
)

// RegionAlignment divides the offset and the size of every region.
const RegionAlignment = 32

// A Compiler compiles regions for one machine.
type Compiler struct {
	Arch string
	// Entry returns the offset of the code for addr, or 0 if there is none yet.
	Entry func(addr uint32) int
	// Constant addresses below PinLimit are checked at compile time, by [ir.Pin].
	// Pinned is the end of the highest so far: the stacks must stay above it.
	PinLimit, Pinned uint32
	// Stages, if not nil, is given the result of every stage.
	Stages io.Writer

	frame     *jit.Frame
	exits     exits
	workspace workspace
	stubs     []stub
}

type pass struct {
	name string
	run  func(*ir.Func)
}

func (c *Compiler) passes() []pass {
	return []pass{
		{"remove trivial phis", ir.RemoveTrivialPhis},
		{"fold constants", ir.FoldConstants},
		{"combine comparisons", ir.CombineComparisons},
		{"fold branches", ir.FoldBranches},
		{"remove trivial phis", ir.RemoveTrivialPhis},
		{"lower division", ir.LowerDivision},
		{"fold constants", ir.FoldConstants},
		{"pin addresses", func(f *ir.Func) { c.Pinned = max(c.Pinned, ir.Pin(f, c.PinLimit)) }},
		{"eliminate common subexpressions", ir.EliminateCommonSubexpressions},
		{"fold constants", ir.FoldConstants},
		{"eliminate dead code", ir.EliminateDeadCode},
		{"legalise", ir.Legalise},
	}
}

// Compile returns the code for g, to lie at origin, or nil if it cannot make any.
func (c *Compiler) Compile(g *flow.Graph, origin int) []byte {
	c.show(g, "flow", g)
	registers := c.frame.Free
	// If the registers run out, try again with fewer stack items in them.
	for _, items := range []int{len(registers) - 1, len(registers) - 3, frugalItems} {
		f := c.workspace.lift(g, items)
		f.Frugal = items == frugalItems
		c.show(g, "lift", f)
		for _, p := range c.passes() {
			p.run(f)
			c.show(g, p.name, f)
		}
		if ir.Allocate(f, registers) {
			c.show(g, "allocate registers", f)
			code := c.emit(f, g.Nodes[0].Addr, origin)
			c.show(g, "emit", listing{c.Arch, code, origin})
			return code
		}
	}
	return nil
}

// With so few items, any one instruction has the registers that it needs.
const frugalItems = 3

func (c *Compiler) show(g *flow.Graph, stage string, result fmt.Stringer) {
	if c.Stages != nil {
		fmt.Fprintf(c.Stages, "== %Xh: %s\n%v", g.Nodes[0].Addr, stage, result)
	}
}

type listing struct {
	arch   string
	code   []byte
	origin int
}

func (l listing) String() string {
	return "  " + strings.Join(disasm.Listing(l.arch, l.code, l.origin), "\n  ") + "\n"
}
