package compiler

import (
	"math"
	"slices"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/nativecompile/internal/flow"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
	"github.com/beetlelab/beetle/nativecompile/internal/slab"
)

// A lifter turns a region into SSA form, by running it on symbolic stacks.
type lifter struct {
	*workspace
	registers int // for stack items
	// By the order of a node: the paths that have reached it, and its join once that is made.
	arrivals [][]*path
	joins    []*path
}

// A workspace is the memory that lifting uses, one region after another.
type workspace struct {
	size      uint32 // of memory
	f         *ir.Func
	paths     slab.Slab[path]
	pathLists slab.Slab[*path]
	items     slab.Slab[resident]
}

// lift returns a function that is valid until the next call.
func (w *workspace) lift(g *flow.Graph, registers int) *ir.Func {
	if w.f == nil {
		w.f = new(ir.Func)
	}
	slab.Reset(w.f, &w.paths, &w.pathLists, &w.items)
	l := &lifter{w, registers, make([][]*path, len(g.Nodes)), w.pathLists.Zeros(len(g.Nodes))}
	l.arrivals[0] = []*path{{workspace: w, block: l.f.NewBlock(), extents: [2]*ir.Extent{nil, {}}}}
	for _, n := range g.Nodes {
		p := l.begin(n)
		body := n.Instrs
		if n.End != flow.Fall && n.End != flow.Goto {
			body = body[:len(body)-1]
		}
		for i := range body {
			p.instruction(&body[i])
			p.spillToFit(registers)
		}
		l.end(p, n)
	}
	return l.f
}

// begin returns the path at the start of n, having checked the stacks if n is a base.
func (l *lifter) begin(n *flow.Node) *path {
	p := l.arrivals[n.Order][0]
	switch {
	case n.Preds > 1:
		p = l.join(n)
	case p.placed && p.block != l.f.Blocks[len(l.f.Blocks)-1]:
		next := p.fork()
		l.f.Link(p.block, next.block)
		p = next
	}
	p.place()
	if n.Base != n || n.Start > 0 { // in mid-cell, SP! has checked
		return p
	}
	if n.Preds <= 1 {
		p.extents[data], p.depths[data] = new(ir.Extent), 0
	}
	exit := p.exitTo(l.f.Const(int32(n.Addr)), 0)
	p.add(ir.Value{Op: ir.CheckStack, Slot: ir.Slot{Stack: data}, Extents: p.extents, Exit: exit})
	if n.Order == 0 {
		p.add(ir.Value{Op: ir.CheckStack, Slot: ir.Slot{Stack: returns}, Extents: p.extents, Exit: exit})
	}
	return p
}

// follow takes p along an edge.
func (l *lifter) follow(p *path, e flow.Edge) {
	p.unpaid += e.Cycles - e.To.Start
	p.spillToFit(l.registers)
	if join := l.joins[e.To.Order]; join != nil {
		l.jumpToJoin(p, e.To, join, true)
	} else {
		l.arrivals[e.To.Order] = l.pathLists.Append(l.arrivals[e.To.Order], p)
	}
}

func (l *lifter) end(p *path, n *flow.Node) {
	switch n.End {
	case flow.Fall:
		l.follow(p, n.Edges[0])
	case flow.Branch:
		l.branch(p, n)
	case flow.Enter:
		p.push(returns, l.f.Const(int32(n.Last().Here)))
		l.follow(p, n.Edges[0])
	case flow.Resume:
		if back, want := p.peek(returns, 0), l.f.Const(int32(n.Target)); back != want {
			p.guard(n.Last(), back, masm.NE, want)
		}
		p.drop(returns, 1)
		l.follow(p, n.Edges[0])
	case flow.Call:
		l.call(p, n)
	case flow.Return:
		// The caller will compare the popped return address, so that is written too.
		p.spillExcept(func(resident) bool { return false })
		p.drop(returns, 1)
		p.block.End, p.block.Cycles = ir.Return, p.settle(int(n.Last().After))
	case flow.Rebase:
		p.setStack(n.Last())
		l.follow(p, n.Edges[0])
	case flow.Dispatch:
		p.leave(p.exitTo(p.pop(returns), int(n.Last().After)))
		p.block.Exit.Onwards = true
	case flow.Goto:
		p.leave(p.exitTo(l.f.Const(int32(n.Target)), 0))
		p.block.Exit.Onwards = true
	case flow.Leave:
		p.leave(p.exitBefore(n.Last()))
	}
}

// settle brings the stack registers up to date, and returns the cycles to spend
// once the current cell has run for so many.
func (p *path) settle(cycles int) (due int32) {
	p.moveRegister(data, p.depths[data])
	p.moveRegister(returns, p.depths[returns])
	due, p.unpaid = int32(p.unpaid+cycles), 0
	return due
}

// setStack is SP! and RP!, which start a new base. Any item of that stack may be
// on it afterwards, so all go to memory first.
func (p *path) setStack(in *codecache.Instr) {
	s, x := data, p.peek(data, 0)
	if in.Op == isa.RPStore {
		s = returns
	}
	p.spillExcept(func(r resident) bool { return r.Slot.Stack != s })
	exit := p.exitBefore(in)
	if s == returns {
		p.drop(data, 1)
	}
	p.extents[s], p.depths[s] = new(ir.Extent), 0
	p.add(ir.Value{Op: ir.SetStack, X: x, Slot: ir.Slot{Stack: s}, Extents: p.extents, Exit: exit})
}

func (l *lifter) branch(p *path, n *flow.Node) {
	b, op := p.block, n.Last().Op
	var step *ir.Value
	switch op {
	case isa.QDup:
		b.End, b.X, b.Cond, b.Y = ir.If, p.peek(data, 0), masm.NE, l.f.Const(0)
	case isa.QBranch:
		b.End, b.X, b.Cond, b.Y = ir.If, p.pop(data), masm.EQ, l.f.Const(0)
	case isa.Loop:
		step = p.testLoop(l.f.Const(1))
	case isa.PlusLoop:
		step = p.testLoop(p.pop(data))
	}
	taken, other := p.fork(), p.fork()
	if l.f.Link(b, taken.block, other.block); b.End == ir.Overflow {
		slices.Reverse(b.Succs)
	}
	if op == isa.QDup {
		taken.push(data, b.X)
		other.set(other.slot(data, 0), l.f.Const(0))
	} else if op != isa.QBranch {
		taken.stepIndex(step)
		other.drop(returns, 2)
	}
	// A back edge is the likely one, so its block comes next. Otherwise the fall-through does.
	if n.Edges[0].To.Order <= n.Order {
		taken.place()
	} else {
		other.place()
	}
	l.follow(taken, n.Edges[0])
	l.follow(other, n.Edges[1])
}

// testLoop ends the block with the test for another pass. It returns what is
// still to be added to the index, or nil if the test had to add it.
func (p *path) testLoop(step *ir.Value) *ir.Value {
	b, limit := p.block, p.peek(returns, 1)
	if step.IsConst() && step.Aux > 0 {
		p.stepIndex(step)
		if b.End, b.X, b.Cond, b.Y = ir.If, p.peek(returns, 0), masm.NE, limit; step.Aux > 1 {
			b.X, b.Cond, b.Y = p.op(ir.Sub, b.X, limit), masm.HS, step
		}
		return nil
	}
	// Measured from limit - 2³¹, the index crosses the limit when it overflows.
	b.End, b.X, b.Y = ir.Overflow, p.op(ir.Sub, p.op(ir.Add, p.peek(returns, 0), p.f.Const(math.MinInt32)), limit), step
	return step
}

func (p *path) stepIndex(step *ir.Value) {
	if step != nil {
		p.set(p.slot(returns, 0), p.op(ir.Add, p.peek(returns, 0), step))
	}
}

// call spills both stacks for the callee, and afterwards assumes only what its
// summary promises.
func (l *lifter) call(p *path, n *flow.Node) {
	in := n.Last()
	target := p.callTarget(in)
	p.push(returns, l.f.Const(int32(in.Here)))
	p.spillExcept(func(resident) bool { return false })
	p.add(ir.Value{Op: ir.Spend, Aux: p.settle(int(in.After)), Exit: l.f.NewExit(ir.Exit{Target: target}, 0)})
	p.add(ir.Value{Op: ir.Call, X: target, Aux: int32(in.Here)})
	if len(n.Edges) == 0 {
		p.leave(&ir.Exit{Target: l.f.Const(int32(in.Here)), Onwards: true})
		return
	}
	p.drop(returns, 1)
	p.moveRegister(returns, -p.depths[returns])
	if n.EffectKnown {
		p.depths[data] += n.Effect
		p.moveRegister(data, -p.depths[data])
	}
	l.follow(p, n.Edges[0])
}

func (p *path) callTarget(in *codecache.Instr) *ir.Value {
	if in.Op == isa.Call {
		return p.f.Const(int32(in.Operand))
	}
	xt := p.peek(data, 0)
	if in.Op == isa.FetchExecute && p.isSlotAddress(xt) && p.outlives(xt.Slot, in.Op) {
		xt = p.get(xt.Slot)
	} else if in.Op == isa.FetchExecute {
		xt = p.load(masm.U32, p.check(in, masm.U32, ir.InRange))
	}
	p.add(ir.Value{Op: ir.Check, X: xt, Width: masm.U32, Needs: ir.InRange, Extents: p.extents, Exit: p.exitBefore(in)})
	p.drop(data, 1)
	return xt
}
