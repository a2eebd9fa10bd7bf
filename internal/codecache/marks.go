package codecache

import (
	"github.com/beetlelab/beetle/internal/core"
	"github.com/beetlelab/beetle/machine"
)

// A markSet is the cells on which translations depend. It works cell by cell,
// because a Forth variable lies directly after code.
type markSet struct {
	marks []byte
	set   []uint32 // the indexes of the marks that are set
	top   uint     // no mark from here up is set
	grown bool     // since the stack limits were worked out
}

func (s *markSet) add(addr uint32) {
	if i := addr / 4; s.marks[i] == 0 {
		s.marks[i] = 1
		s.set = append(s.set, i)
		s.top, s.grown = max(s.top, uint(i)+1), true
	}
}

func (s *markSet) clear() {
	for _, i := range s.set {
		s.marks[i] = 0
	}
	s.set, s.top = s.set[:0], 0
}

// A stack that lies among or below code gets a window of at most this many
// cells each way, which moves when the stack leaves it.
const windowCells = 256

// window returns a range of addresses around addr that holds no mark.
func (s *markSet) window(addr, size uint) (low, high uint) {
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

// fit sets the limits of state to exclude translated code, and reports whether a fast
// path may run with the stacks of m. If separate, they exclude each other too.
func (s *markSet) fit(state *core.State, m *machine.Machine, separate bool) bool {
	sp, rp := uint(m.SP), uint(m.RP)
	// Close to a limit, an instruction may have declined only because of it.
	const margin = 16
	if s.grown || sp < state.SPMin+margin || sp+margin > state.SPMax || rp < state.RPMin+margin || rp+margin > state.RPMax {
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
	}
	return state.LoadStacks(m)
}
