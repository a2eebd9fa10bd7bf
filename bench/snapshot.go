package bench

import (
	"slices"

	"github.com/beetlelab/beetle/internal/forthmap"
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
	unused    []span // which the program is known to leave alone
}

type block struct {
	addr  uint32
	cells []uint32
}

type span struct{ from, to uint32 }

// unusedByWorkloads returns the memory that no built-in workload writes: most of
// what lies between the dictionary and the heap, and below each stack. Only to
// look at it would make the system supply its pages, gigabytes in all.
func unusedByWorkloads(m *machine.Machine) []span {
	const data, stack = 1 << 20, 128 << 10
	sp0, rp0 := forthmap.Cell(m, forthmap.AddrSP0), forthmap.Cell(m, forthmap.AddrRP0)
	if sp0 != m.Size()-0x100 { // There is no Forth.
		return nil
	}
	buffersEnd := rp0 - (sp0 - rp0)
	return []span{{forthmap.Cell(m, forthmap.AddrHere) + data, buffersEnd - 2*data}, {buffersEnd, rp0 - stack}, {rp0, sp0 - stack}}
}

func takeSnapshot(m *machine.Machine, unused []span) *snapshot {
	s := &snapshot{m: m, unused: unused, registers: m.Registers, saved: map[int][]uint32{}}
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
		from, to := uint32(first)*cellBytes, uint32(first+blockCells)*cellBytes
		if !slices.ContainsFunc(s.unused, func(u span) bool { return u.from <= from && to <= u.to }) {
			visit(first, memory[first:min(first+blockCells, len(memory))])
		}
	}
}
