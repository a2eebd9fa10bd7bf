package core

import (
	"math/bits"

	"github.com/beetlelab/beetle/machine"
)

// StackReach is how many bytes of the data stack, from SP up, an instruction
// may use without a check: the three cells of ROT.
const StackReach = 12

// State is what generated code works on.
//
// While a fast path runs, SP and RP are aligned and lie within their limits.
// Between the limits, and StackReach beyond SPMax, there is only memory that
// holds no translated code. So an instruction needs one comparison if it moves
// SP and none if it does not, and a push cannot make a translation stale.
type State struct {
	Mem   Memory
	Marks Memory // a byte for each cell, not zero if the cell was translated
	Size  uint   // of memory, in bytes
	Cells uint   // of memory, in cells
	Mask  uint32 // confines an unchecked address to the padded memory

	SP, SPMin, SPMax uint
	RP, RPMin, RPMax uint

	Entries []Entry // by cell: where the translation of the code there starts
}

// An Entry is a place where a thread can be entered.
type Entry struct {
	Pos  uint32 // in the thread; 0 if there is no translation
	Bias int32  // the cycles in its trace before it, which a jump here skips
}

// Claim makes the State for m, and becomes m's watcher.
func Claim(m *machine.Machine, changed func(addr uint32)) (State, []byte, error) {
	marks, ok := m.Watch(changed)
	if !ok {
		return State{}, nil, ErrInUse
	}
	cells := m.Cells()
	s := State{
		Mem:   memoryOf(cells),
		Marks: memoryOf(marks),
		Size:  uint(m.Size()),
		Cells: uint(len(cells)),
		Mask:  uint32(cap(cells))*4 - 1,
	}
	s.SPMax, s.RPMax = s.Size-StackReach, s.Size
	return s, marks, nil
}

// LoadStacks copies SP and RP from m, and reports whether a fast path may run with them.
func (s *State) LoadStacks(m *machine.Machine) bool {
	s.SP, s.RP = uint(m.SP), uint(m.RP)
	return (s.SP|s.RP)%4 == 0 && s.SPMin <= s.SP && s.SP <= s.SPMax && s.RPMin <= s.RP && s.RP <= s.RPMax
}

// SaveStacks copies SP and RP back to m.
func (s *State) SaveStacks(m *machine.Machine) { m.SP, m.RP = uint32(s.SP), uint32(s.RP) }

// CellIndex is addr/4 if addr is aligned, and otherwise too big for any memory:
// one comparison then checks both range and alignment.
func CellIndex(addr uint32) uint { return uint(bits.RotateLeft32(addr, -2)) }

// Flag turns a Go condition into a Forth flag, without a branch.
func Flag(b bool) (x uint32) {
	if b {
		x = 1
	}
	return -x
}
