package bench

import (
	"slices"

	"github.com/beetlelab/beetle/machine"
)

// blockCells is the grain of a snapshot.
const blockCells = 64

var zeroBlock [blockCells]uint32

// A snapshot takes a machine back to an earlier state, so that a program that
// changes its own variables does the same work on every run.
type snapshot struct {
	m         *machine.Machine
	registers machine.Registers
	saved     map[int][]uint32 // the blocks that were not all zero, by first cell
	changed   []block
	compared  bool
}

type block struct {
	addr  uint32
	cells []uint32
}

func takeSnapshot(m *machine.Machine) *snapshot {
	s := &snapshot{m: m, registers: m.Registers, saved: map[int][]uint32{}}
	s.eachBlock(func(first int, cells []uint32) {
		if !slices.Equal(cells, zeroBlock[:len(cells)]) {
			s.saved[first] = slices.Clone(cells)
		}
	})
	return s
}

// restore undoes one run. Every run starts from the same state and so changes
// the same cells: only the first call searches memory for them, and later ones
// neither allocate nor sweep the caches. Translated code survives unless the
// run changed it.
func (s *snapshot) restore() error {
	if !s.compared {
		s.findChanges()
	}
	s.m.Registers = s.registers
	for _, b := range s.changed {
		if err := s.m.StoreCells(b.addr, b.cells); err != nil {
			return err
		}
	}
	return nil
}

func (s *snapshot) findChanges() {
	s.eachBlock(func(first int, cells []uint32) {
		before, ok := s.saved[first]
		if !ok {
			before = zeroBlock[:len(cells)]
		}
		if !slices.Equal(cells, before) {
			s.changed = append(s.changed, block{uint32(first) * cellBytes, before})
		}
	})
	s.saved, s.compared = nil, true
}

func (s *snapshot) eachBlock(visit func(first int, cells []uint32)) {
	memory := s.m.Cells()
	for first := 0; first < len(memory); first += blockCells {
		visit(first, memory[first:min(first+blockCells, len(memory))])
	}
}
