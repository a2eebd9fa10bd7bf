package closurefused

import (
	"slices"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/fusion"
)

// A closure does one superinstruction and returns the next, or nil to stop. The
// registers come back in the order in which they go in, so they never move.
type closure func(s *state, mem core.Memory, sp, rp uint, top uint32, fuel int) (*state, core.Memory, uint, uint, uint32, int, closure)

// The first call is outside the loop for the reason that closurethread gives.
func run(s *state, first closure, fuel int) int {
	s, mem, sp, rp, top, fuel, next := first(s, s.Mem, s.SP, s.RP, *s.Mem.Cell(s.SP), fuel)
	for next != nil {
		s, mem, sp, rp, top, fuel, next = next(s, mem, sp, rp, top, fuel)
	}
	s.SP, s.RP = sp, rp
	return fuel
}

// A link is the target of a static jump, which may not exist yet when the jump is made.
type link struct {
	closure closure
	cost    int
}

type maker func(group fusion.Group, next closure, to *link) closure

type state struct {
	core.State
	closures []closure // the one at position p is element p-1
	stop     uint32    // where run stopped
}

type thread struct {
	state  state
	links  []*link // beside the closures; nil for all but static jumps
	tokens []int   // likewise, for Bytes
}

// Append works backwards, because a closure captures its successor.
func (t *thread) Append(trace []codecache.Instr) {
	groups, first := slices.Collect(fusion.Chosen.Groups(trace)), len(t.links)
	for i, group := range groups {
		group.Place(uint32(first + i + 1))
		var to *link
		if codecache.HasStaticTarget(group.Last().Op) {
			to = new(link)
		}
		t.state.closures, t.links, t.tokens = append(t.state.closures, nil), append(t.links, to), append(t.tokens, group.Token)
	}
	var next closure
	for i, group := range slices.Backward(groups) {
		next = makers[group.Token](group, next, t.links[first+i])
		t.state.closures[first+i] = next
	}
}

func (t *thread) Link(jump *codecache.Instr, pos uint32, cost int) {
	*t.links[jump.Pos-1] = link{t.state.closures[pos-1], cost}
}

func (t *thread) Run(pos uint32, fuel int) (uint32, int, error) {
	s := &t.state
	s.stop = pos
	fusion.WithSlack(&s.State, func() { fuel = run(s, s.closures[pos-1], fuel) })
	return s.stop, fuel, nil
}

// Bytes returns the heap taken by the closures and their links.
func (t *thread) Bytes() (total int) {
	var sizes [len(makers)]int
	for i, token := range t.tokens {
		if sizes[token] == 0 {
			sizes[token] = t.measure(i)
		}
		total += sizes[token]
	}
	return total
}

func (t *thread) measure(i int) int {
	sample := fusion.Chosen.Sample(t.tokens[i])
	size := core.HeapBytes(func() any { return makers[sample.Token](sample, nil, nil) })
	if t.links[i] != nil {
		size += core.HeapBytes(func() any { return new(link) })
	}
	return size
}

func (t *thread) Clear() {
	clear(t.state.closures)
	clear(t.links)
	t.state.closures, t.links, t.tokens = t.state.closures[:0], t.links[:0], t.tokens[:0]
}

func (t *thread) Close() error { return nil }
