package flow

import (
	"maps"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/nativecompile/internal/slab"
)

// A Summary is what the callers of a word may assume.
//
// It is a contract, not a proof: the word's own compiled code makes a machine
// return only where it keeps the contract, and otherwise jumps through the table of
// entries. So a wrong or stale summary costs time, never correctness.
type Summary struct {
	Size    int  // in instructions, without the words that it calls
	Returns bool // to its caller, on some path
	// Effect is how many more cells it pops than it pushes, if that is always the same.
	Effect      int
	EffectKnown bool
}

// A Finder finds regions in one machine's memory. Its summaries must last as
// long as the code compiled from them.
type Finder struct {
	Memory []uint32
	// Warm reports whether the word at addr has ever been called.
	Warm func(addr uint32) bool
	// Work counts the instructions read.
	Work int
	// Once Work is over MaxWork, if that is not 0, the finder gives up.
	MaxWork int

	summaries map[uint32]Summary
	pending   []uint32 // the words being summarised, innermost last
	recursed  bool

	decoder codecache.CellDecoder
	nodes   slab.Slab[Node]
	lists   slab.Slab[*Node]
	edges   slab.Slab[Edge]
	instrs  slab.Slab[codecache.Instr]
	ranges  slab.Slab[[2]uint32]
	calls   slab.Slab[inlinedCall]
}

// Deeper than this, nothing is assumed of a word.
const maxSummaryDepth = 24

// Region returns the region that starts at the cell at entry, or nil if that takes too
// much work. It is valid until the next call.
func (f *Finder) Region(entry uint32) *Graph {
	slab.Reset(&f.nodes, &f.lists, &f.edges, &f.instrs, &f.ranges, &f.calls)
	contract := f.Summarise(entry)
	g := f.discover(entry, true)
	if f.exhausted() {
		return nil
	}
	for _, n := range g.Nodes {
		if n.End == Return && contract.EffectKnown && (n.Base != g.Nodes[0] || n.SP+n.Effect != contract.Effect) {
			n.End = Dispatch
		}
	}
	g.findLoops(&f.lists)
	return g
}

func (f *Finder) exhausted() bool { return f.MaxWork != 0 && f.Work > f.MaxWork }

// Promised returns the effect that callers of the word at addr may be relying on.
func (f *Finder) Promised(addr uint32) (effect int, known bool) {
	s := f.summaries[addr]
	return s.Effect, s.EffectKnown
}

// Forget drops the summaries of some words. No code may rely on them.
func (f *Finder) Forget(unwanted func(addr uint32) bool) {
	maps.DeleteFunc(f.summaries, func(addr uint32, _ Summary) bool { return unwanted(addr) })
}

// Summarise returns the contract of the word at addr.
func (f *Finder) Summarise(addr uint32) Summary {
	if s, found := f.summaries[addr]; found {
		f.recursed = f.recursed || len(f.pending) > 0 && f.pending[len(f.pending)-1] == addr
		return s
	}
	if len(f.pending) == maxSummaryDepth {
		return Summary{Size: maxRegion, Returns: true}
	}
	if f.summaries == nil {
		f.summaries = make(map[uint32]Summary)
	}
	outer := f.recursed
	f.pending, f.recursed = append(f.pending, addr), false
	// First suppose that a recursive call never returns. That gives the effect of
	// the base case, which a second look then tests.
	f.summaries[addr] = Summary{}
	f.summaries[addr] = summarise(f.discover(addr, false))
	if f.recursed {
		f.summaries[addr] = summarise(f.discover(addr, false))
	}
	f.pending, f.recursed = f.pending[:len(f.pending)-1], outer
	s := f.summaries[addr]
	if f.exhausted() {
		delete(f.summaries, addr) // it is of a part of the word
	}
	return s
}

func summarise(g *Graph) Summary {
	s := Summary{Size: g.Size, EffectKnown: true}
	for _, n := range g.Nodes {
		if n.End == Goto || n.End == Return {
			effect := n.SP + n.Effect
			s.EffectKnown = s.EffectKnown && n.End == Return && n.Base == g.Nodes[0] && (!s.Returns || s.Effect == effect)
			s.Returns, s.Effect = true, effect
		}
	}
	if !s.Returns || !s.EffectKnown {
		s.Effect, s.EffectKnown = 0, false
	}
	return s
}
