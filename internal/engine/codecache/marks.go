package codecache

import (
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// Marks are the cells on which translations depend. They go cell by cell,
// because a Forth variable lies directly after code.
type Marks struct {
	marks []byte
	set   []uint32 // the indexes of the marks that are set
	top   uint     // no mark from here up is set
	grown bool     // since the stack limits were worked out
}

// NewMarks takes over the marks that [core.Claim] returns.
func NewMarks(marks []byte) Marks { return Marks{marks: marks} }

// Add marks the cell at addr.
func (s *Marks) Add(addr uint32) {
	if i := addr / 4; s.marks[i] == 0 {
		s.marks[i] = 1
		s.set = append(s.set, i)
		s.top, s.grown = max(s.top, uint(i)+1), true
	}
}

// Clear removes every mark.
func (s *Marks) Clear() {
	for _, i := range s.set {
		s.marks[i] = 0
	}
	s.set, s.top = s.set[:0], 0
}

// A stack that lies among or below code gets a window of at most this many
// cells each way, which moves when the stack leaves it.
const windowCells = 256

// window returns a range of addresses around addr that holds no mark.
func (s *Marks) window(addr, size uint) (low, high uint) {
	at := min(addr, size) / 4
	if at >= s.top {
		return s.top * 4, size
	}
	low, high = at, at
	for low > 0 && at-low < windowCells && s.marks[low-1] == 0 {
		low--
	}
	for high < size/4 && high-at < windowCells && s.marks[high] == 0 {
		high++
	}
	return low * 4, high * 4
}

// Fit sets the limits of state to exclude marked cells and, if separate, to keep
// the stacks of m out of each other's reach. It reports whether there is room for that.
func (s *Marks) Fit(state *core.State, m *machine.Machine, separate bool) bool {
	sp, rp := uint(m.SP), uint(m.RP)
	low, high := s.window(sp, state.Size)
	returnLow, returnHigh := s.window(rp, state.Size)
	if between := (sp/2 + rp/2) &^ 3; separate && sp < rp {
		high, returnLow = min(high, between), max(returnLow, between)
	} else if separate {
		low, returnHigh = max(low, between), min(returnHigh, between)
	}
	if s.grown = high < low+core.StackReach; s.grown {
		return false
	}
	state.SPMin, state.SPMax, state.RPMin, state.RPMax = low, high-core.StackReach, returnLow, returnHigh
	return true
}

// loadStacks is [core.State.LoadStacks], after a Fit if one is needed.
func (s *Marks) loadStacks(state *core.State, m *machine.Machine, separate bool) bool {
	sp, rp := uint(m.SP), uint(m.RP)
	// Near the edge of a stack's window, an instruction may have declined only because of that edge.
	const margin = 48
	near := sp < state.SPMin+margin || sp+margin > state.SPMax || rp < state.RPMin+margin || rp+margin > state.RPMax
	return (!s.grown && !near || s.Fit(state, m, separate)) && state.LoadStacks(m)
}
