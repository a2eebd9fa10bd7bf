package closurethread

import (
	"slices"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A closure does one instruction and returns the next, or nil to stop. The
// registers come back in the order in which they go in, so they never move.
type closure func(s *state, mem core.Memory, sp, rp uint, fuel int) (*state, core.Memory, uint, uint, int, closure)

func run(s *state, first closure, fuel int) int {
	// With the first call outside the loop, the compiler gives the loop's
	// variables the registers that calls use.
	s, mem, sp, rp, fuel, next := first(s, s.Mem, s.SP, s.RP, fuel)
	for next != nil {
		s, mem, sp, rp, fuel, next = next(s, mem, sp, rp, fuel)
	}
	s.SP, s.RP = sp, rp
	return fuel
}

// A link is the target of a static jump. It lies outside the jump's closure,
// because the target may not exist yet.
type link struct {
	closure closure
	cost    int
}

type maker func(in *codecache.Instr, next closure, to *link) closure

func makeLeave(in *codecache.Instr, _ closure, _ *link) closure {
	pos := in.Pos
	return func(s *state, mem core.Memory, sp, rp uint, fuel int) (*state, core.Memory, uint, uint, int, closure) {
		s.stop = pos
		return s, mem, sp, rp, fuel, nil
	}
}

type state struct {
	core.State
	closures []closure // the one at position p is element p-1
	stop     uint32    // where run stopped
}

type thread struct {
	state  state
	makers *[256]maker
	links  map[uint32]*link // by the position of their jumps
	ops    []isa.Opcode     // of the closures, for Bytes
}

func newThread(m *machine.Machine) (*codecache.Cache, error) {
	t := &thread{makers: &makersChecked, links: make(map[uint32]*link)}
	if !m.Checked() {
		t.makers = &makersUnchecked
	}
	return codecache.New(m, &t.state.State, t, codecache.Options{})
}

// Append works backwards, because a closure captures its successor.
func (t *thread) Append(trace []codecache.Instr) {
	first := len(t.state.closures)
	t.state.closures = slices.Grow(t.state.closures, len(trace))[:first+len(trace)]
	var next closure
	for i := range slices.Backward(trace) {
		in := &trace[i]
		in.Pos = uint32(first + i + 1)
		var to *link
		if next, to = t.make(in, next); to != nil {
			t.links[in.Pos] = to
		}
		t.state.closures[first+i] = next
		t.ops = append(t.ops, in.Op)
	}
}

func (t *thread) make(in *codecache.Instr, next closure) (made closure, to *link) {
	if codecache.HasStaticTarget(in.Op) {
		to = new(link)
	}
	return t.makers[in.Op](in, next, to), to
}

func (t *thread) Link(jump *codecache.Instr, pos uint32, cost int) {
	*t.links[jump.Pos] = link{t.state.closures[pos-1], cost}
}

func (t *thread) Run(pos uint32, fuel int) (uint32, int, error) {
	left := run(&t.state, t.state.closures[pos-1], fuel)
	return t.state.stop, left, nil
}

func (t *thread) Clear() {
	clear(t.state.closures)
	clear(t.links)
	t.state.closures, t.ops = t.state.closures[:0], t.ops[:0]
}

func (t *thread) Close() error { return nil }
