package flow

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// Limits on a region, in instructions and in calls.
const (
	maxRegion      = 2500
	maxWithInline  = 400
	maxInlineWord  = 64
	maxInlineDepth = 8
	maxSelfInline  = 2
)

// An inlinedCall is a call whose callee is being read as part of the region.
type inlinedCall struct {
	outer        *inlinedCall
	callee, back uint32
	rp           int // where the return address lies
}

// A flag is what is known of the top of the stack. Following it from ?DUP to
// ?BRANCH keeps apart the two paths, whose depths differ.
type flag int8

const (
	unknown flag = 0
	isZero  flag = -1
	nonZero flag = 1
)

// A place is a cell in one context of inlined calls. Each gets its own node.
type place struct {
	addr uint32
	in   *inlinedCall
	top  flag
	// moved is the RP! since which the depth of the return stack is counted, if any.
	moved *Node
}

type discovery struct {
	*Finder
	Graph
	entry  uint32
	inline bool
	nodes  []*Node // a hash table of the nodes that start cells, chained by sameHash
	queue  []*Node // breadth first, so that a limit cuts off what is farthest
	// planned is Size plus the words that are to be inlined.
	planned int
	made    int // nodes
}

func (f *Finder) discover(entry uint32, inline bool) *Graph {
	d := &discovery{Finder: f, entry: entry, inline: inline, nodes: f.lists.Zeros(128)}
	root := d.newNode(Node{Addr: entry})
	d.link(root, Edge{To: d.reach(place{addr: entry}, 0)})
	for i := 0; i < len(d.queue); i++ {
		d.read(d.queue[i], d.queue[i].place)
	}
	d.Nodes = f.lists.Empty(d.made)
	d.order(root)
	d.findBases()
	return &d.Graph
}

// reach returns the node for a place, where the return stack has depth rp.
func (d *discovery) reach(at place, rp int) *Node {
	bucket := &d.nodes[at.addr/4%uint32(len(d.nodes))]
	n := *bucket
	for n != nil && n.place != at {
		n = n.sameHash
	}
	if n == nil {
		n = d.newNode(Node{Addr: at.addr, RP: rp, place: at, sameHash: *bucket})
		*bucket, d.queue = n, d.lists.Append(d.queue, n)
	}
	if n.RP != rp {
		return d.newNode(Node{Addr: at.addr, RP: rp, End: Goto, Target: at.addr})
	}
	return n
}

func (d *discovery) newNode(n Node) *Node {
	d.made++
	return d.Finder.nodes.New(n)
}

func (d *discovery) link(from *Node, e Edge) { from.Edges = d.edges.Append(from.Edges, e) }

func (d *discovery) holds(addr uint32) bool { return addr%4 == 0 && addr/4 < uint32(len(d.Memory)) }

func (d *discovery) read(n *Node, at place) {
	// Empty memory is not code that is worth compiling.
	if d.Size >= maxRegion || d.exhausted() || at.addr != d.entry && d.Memory[at.addr/4] == 0 && d.holds(at.addr+4) && d.Memory[at.addr/4+1] == 0 {
		n.End, n.Target = Goto, at.addr
		return
	}
	cell := d.decoder.Decode(d.Memory, at.addr, d.instrs.Empty(codecache.CellInstrs))
	d.Cells = d.ranges.Append(d.Cells, [2]uint32{at.addr, cell.End})
	d.Size += len(cell.Instrs)
	d.Work += len(cell.Instrs)
	d.Cycles += cell.Cycles
	if at.in == nil {
		d.planned += len(cell.Instrs)
	}
	if !d.holds(cell.End) {
		cell.Instrs[0].Op = codecache.Leave // a fetch or a return would run off the end of memory
	}
	(&reader{discovery: d, cell: &cell, node: n, at: at, rp: n.RP}).read(cell.Instrs)
}

// A reader fills in one node.
type reader struct {
	*discovery
	cell   *codecache.Cell
	node   *Node
	at     place
	sp, rp int // sp is from the start of the node
}

func (r *reader) read(instrs []codecache.Instr) {
	n := r.node
	for i := range instrs {
		in := &instrs[i]
		n.Instrs = instrs[:i+1]
		if codecache.HasStaticTarget(in.Op) && !r.holds(in.Operand) || in.Op == isa.RPStore && r.at.moved != nil {
			in.Op = codecache.Leave
		}
		if i > 0 && routines.Quick(codecache.RoutineCalled(&instrs[i-1], in)) != nil {
			r.routine(in, instrs[i-1].Operand)
			return
		}
		if in.Op == codecache.Leave {
			n.End = Leave
			return
		}
		if r.step(in, instrs[i+1:]) {
			return
		}
	}
	r.edge(r.cell.End, r.cell.Cycles)
}

// routine ends the node with a LIB whose operand is the routine's number, and with the NEXT after it.
func (r *reader) routine(in *codecache.Instr, number uint32) {
	in.Op, in.Operand = isa.Lib, number
	info := Effect(in)
	r.node.CallsOut = !InLine(number)
	r.sp, r.at.top = r.sp+info.In-info.Out, unknown
	r.Cycles++
	r.edge(r.cell.End, r.cell.Cycles+1)
}

// InLine reports whether compiled code does a built-in routine itself.
func InLine(number uint32) bool {
	switch routines.Quick(number).Name {
	case "(fliteral)", "f@", "f!", "s>f", "fdrop", "fdup", "fover", "fswap", "frot", "fnip",
		"f+", "f-", "f*", "f/", "fsqrt", "fnegate", "fabs",
		"f<", "f>", "f<=", "f>=", "f=", "f<>", "f0<", "f0>", "f0<=", "f0>=", "f0=", "f0<>":
		return true
	}
	return routines.IsArithmetic(number)
}

// Effect returns what an instruction of a node does to the stacks.
func Effect(in *codecache.Instr) isa.Info {
	info, _ := in.Op.Info()
	if in.Op == isa.Lib {
		routine := routines.Quick(in.Operand)
		info.In, info.Out = 1+routine.In, routine.Out
	}
	return info
}

func (r *reader) edge(addr uint32, cycles int) {
	r.at.addr = addr
	r.link(r.node, Edge{r.reach(r.at, r.rp), cycles, r.sp})
}

// carryOn adds an edge to a node for the rest of the cell.
func (r *reader) carryOn(after *codecache.Instr, rest []codecache.Instr) {
	next := *r
	next.node, next.sp = r.newNode(Node{Addr: r.node.Addr, Start: int(after.After), RP: r.rp}), 0
	r.link(r.node, Edge{next.node, int(after.After), r.sp})
	next.read(r.instrs.Append(nil, rest...)) // a copy, since reading rewrites
}

// popReturn forgets each inlined call whose return address has been popped.
func (r *reader) popReturn(n int) {
	for r.rp += n; r.at.in != nil && r.at.in.rp < r.rp; {
		r.at.in = r.at.in.outer
	}
}

// step follows one instruction, and reports whether it ends the node.
func (r *reader) step(in *codecache.Instr, rest []codecache.Instr) bool {
	info, _ := in.Op.Info()
	top, after := r.at.top, int(in.After)
	r.sp, r.at.top = r.sp+info.In-info.Out, unknown
	switch in.Op {
	case isa.ZeroEqual:
		r.at.top = -top
		return false
	case isa.QDup:
		r.node.End = Branch
		r.sp, r.at.top = r.sp-1, nonZero
		r.carryOn(in, rest)
		r.sp, r.at.top = r.sp+1, isZero
		r.carryOn(in, rest)
	case isa.Branch:
		in.Op = isa.Next
		r.edge(in.Operand, after)
	case isa.QBranch, isa.Loop, isa.PlusLoop:
		if in.Op == isa.QBranch && top != unknown {
			if in.Op = isa.Drop; top == isZero {
				r.edge(in.Operand, after)
			}
			return top == isZero
		}
		r.node.End = Branch
		r.edge(in.Operand, after)
		r.popReturn(info.RIn)
		r.carryOn(in, rest)
	case isa.Call, isa.Execute, isa.FetchExecute:
		r.call(in)
	case isa.SPStore:
		r.node.End = Rebase
		r.carryOn(in, rest)
		r.node.Edges[0].To.Base = r.node.Edges[0].To
	case isa.RPStore:
		r.node.End, r.rp, r.at.in, r.at.moved = Rebase, 0, nil, r.node
		r.carryOn(in, rest)
	case isa.Exit:
		r.exit(in)
	default:
		r.popReturn(info.RIn - info.ROut)
		return false
	}
	return true
}

func (r *reader) call(in *codecache.Instr) {
	n, callee := r.node, Summary{Returns: true}
	if in.Op == isa.Call {
		callee = r.Summarise(in.Operand)
	}
	if in.Op == isa.Call && r.worthInlining(in.Operand, callee) {
		r.planned += callee.Size
		r.rp--
		n.End, r.at.in = Enter, r.calls.New(inlinedCall{r.at.in, in.Operand, in.Here, r.rp})
		r.edge(in.Operand, int(in.After))
		return
	}
	n.End, n.Effect, n.EffectKnown = Call, callee.Effect, callee.EffectKnown
	// What follows a word that never returns to its caller may well be data.
	if !callee.Returns {
		return
	}
	// Returning starts the count of cycles afresh, and is a base if the callee's effect is unknown.
	r.at.addr = in.Here
	returned := r.newNode(Node{Addr: in.Here, RP: r.rp})
	r.link(returned, Edge{To: r.reach(r.at, r.rp)})
	if !callee.EffectKnown {
		returned.Base = returned
	}
	r.link(n, Edge{To: returned, Pop: r.sp + callee.Effect})
}

func (r *reader) worthInlining(addr uint32, callee Summary) bool {
	depth, copies := 0, 0
	for e := r.at.in; e != nil; e = e.outer {
		if depth++; e.callee == addr {
			copies++
		}
	}
	return r.inline && r.Warm(addr) && callee.Size <= maxInlineWord && r.planned+callee.Size <= maxWithInline &&
		depth < maxInlineDepth && copies < maxSelfInline
}

func (r *reader) exit(in *codecache.Instr) {
	switch e := r.at.in; {
	case e != nil && e.rp == r.rp:
		r.node.End, r.node.Target = Resume, e.back
		r.popReturn(1)
		r.edge(e.back, int(in.After))
	case in.A>>8 != 0: // a return to a bad address would expose the rest of A
		r.node.End, in.Op = Leave, codecache.Leave
	case r.rp == 0 && r.at.moved == nil:
		r.node.End, r.node.Effect = Return, r.sp
	default:
		r.node.End = Dispatch
	}
}
