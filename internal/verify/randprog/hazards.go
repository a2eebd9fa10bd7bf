package randprog

import (
	"github.com/beetlelab/beetle/internal/verify/oracle"
	"github.com/beetlelab/beetle/isa"
)

// faultLate lays down an instruction that seldom raises an exception, and the
// code at which the handler resumes when it does.
func (g *generator) faultLate(int) {
	recovery := g.newLabel()
	g.resumeAt(recovery)
	g.value()
	var atFault int
	switch g.below(6) {
	case 0:
		g.number(g.edgeValue() | 1)
		g.ops(isa.Zero)
		atFault = g.risk(pick(g.dice, divisions...))
	case 1:
		g.ops(isa.Zero)
		g.number(pick[int32](g.dice, -1, 1<<30, 1<<30-1, 1<<20))
		atFault = g.risk(pick(g.dice, isa.Pick, isa.Roll))
	case 2:
		g.seldomDo(g.raise)
		atFault = g.depth
	case 3:
		g.address(g.aside(func() { g.ops(isa.Exit) }), 0)
		g.badAddress(false)
		g.seldomSecond()
		g.ops(isa.Execute)
		g.aside(func() { // a bad fetch comes after the call has been made
			g.place(recovery)
			g.ops(isa.RFrom)
			g.addToSum()
		})
		return
	default:
		op := pick(g.dice, accesses...)
		g.address(g.array, 4*g.below(arraySize/4))
		g.badAddress(op == isa.CFetch || op == isa.CStore)
		atFault = g.risk(op)
	}
	if g.depth > 0 {
		g.ops(pick(g.dice, monadic...)) // must not run after a fault
	}
	g.aside(func() {
		depth := g.depth
		g.place(recovery)
		g.depth = atFault
		g.settle(depth)
	})
}

// risk applies op to a good operand or, seldom, to the bad one on top of it.
// It returns the depth at which a fault leaves the stack.
func (g *generator) risk(op isa.Opcode) int {
	g.seldomSecond()
	g.depth++
	atFault := g.depth
	g.apply(op)
	return atFault
}

func (g *generator) badAddress(ofByte bool) {
	switch kind := g.below(4); {
	case kind == 0 && !ofByte:
		g.address(g.array, 1+g.below(3))
	case kind == 1:
		g.number(pick[int32](g.dice, -4, -1, -1<<31, 1<<30, 1<<24))
	default:
		g.address(g.end, pick(g.dice, 0, 0, 1, 4))
	}
}

// raise lays down code that always raises an exception, with the stacks as they were.
func (g *generator) raise() {
	switch g.below(3) {
	case 0:
		g.number(g.edgeValue())
		g.ops(isa.Throw)
	case 1:
		g.ops(isa.Opcode(isa.Count + g.below(0xFF-isa.Count)))
	default:
		g.ops(isa.Drop)
		g.number(99) // stays in place of the dropped item
		g.ops(pick(g.dice, isa.Lib, isa.Link))
	}
}

// A site is a cell of code with two contents, either of which is safe to run.
type site struct {
	cell     label
	contents [2]label
	anyValue bool // a literal's operand, which may hold anything at all
	padded   bool // the cell below is free, so a data stack may pass through it
}

// modifyCode stores into a site: one that it lays down just before or just
// after the store, or one from anywhere earlier in the program.
func (g *generator) modifyCode(cycles int) {
	if len(g.sites) > 0 && g.oneIn(3) {
		g.patch(pick(g.dice, g.sites...))
		return
	}
	kind := g.below(6)
	s := site{cell: g.newLabel(), contents: [2]label{g.newLabel(), g.newLabel()}, anyValue: kind == 0, padded: kind > 3}
	g.need(1)
	if g.oneIn(2) {
		g.patch(s)
		g.layDownSite(s, kind)
	} else {
		g.layDownSite(s, kind)
		g.block(cycles / 2)
		g.patch(s)
	}
	g.sites = append(g.sites, s)
}

func (g *generator) layDownSite(s site, kind int) {
	for _, content := range s.contents {
		g.values[content] = g.harmlessCell()
	}
	switch kind {
	case 0:
		g.ops(isa.Literal)
	case 1: // the target of a call
		for _, content := range s.contents {
			g.values[content] = g.values[g.aside(func() { g.ops(pick(g.dice, monadic...), isa.Exit) })]
		}
		g.ops(isa.Call)
	case 2: // the offset of a branch, which may skip a cell
		g.values[s.contents[0]], g.values[s.contents[1]] = uint32(isa.BranchI), 1<<8|uint32(isa.BranchI)
		g.endCell()
	case 3:
		g.endCell()
	default:
		g.aside(func() { g.data(0) })
	}
	g.values[s.cell] = g.here()
	g.addressCell(s.contents[0], 0)
	switch kind {
	case 0:
		g.ops(isa.Plus)
	case 2:
		g.data(g.harmlessCell())
	}
}

func (g *generator) patch(s site) {
	content := func() {
		g.address(s.contents[0], 0)
		g.address(s.contents[1], 0)
		g.seldomSecond()
	}
	switch kind := g.below(7); {
	case s.padded && kind < 3:
		g.patchByPush(s, content)
	case kind == 3:
		g.patchByReturnPush(s, content)
	case kind == 4: // add whatever makes it so
		content()
		g.fetch(s.cell)
		g.ops(isa.Minus)
		g.address(s.cell, 0)
		g.ops(isa.PlusStore)
	case kind == 5:
		content()
		for offset := range 4 {
			g.ops(isa.Dup)
			g.address(s.cell, offset)
			g.ops(isa.CStore)
			g.number(8)
			g.ops(isa.RShift)
		}
		g.ops(isa.Drop)
	case kind == 6 && g.oneIn(2):
		content()
		g.address(s.cell, 0)
		g.number(oracle.LinkStore)
		g.ops(isa.Link)
	default:
		content()
		g.store(s.cell)
	}
}

func (g *generator) patchByPush(s site, content func()) {
	g.ops(isa.SPFetch, isa.ToR)
	content()
	g.ops(isa.ToR)
	g.address(s.cell, 4)
	g.ops(isa.SPStore, isa.RFrom, isa.RFrom, isa.SPStore)
}

func (g *generator) patchByReturnPush(s site, content func()) {
	g.ops(isa.RPFetch)
	content()
	g.address(s.cell, 4)
	g.ops(isa.RPStore)
	if s.anyValue && g.oneIn(2) { // the return address becomes the literal
		next := g.newLabel()
		g.ops(isa.Drop)
		g.jump(isa.Call, next)
		g.place(next)
	} else {
		g.ops(isa.ToR)
	}
	g.ops(isa.RPStore)
}
