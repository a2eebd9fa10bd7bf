// Package saved is a saved machine and the code that runs it. Every Go module that
// beetle build writes carries it, so it imports no engine and no library.
package saved

import (
	"encoding/binary"
	"slices"

	"github.com/beetlelab/beetle/machine"
)

// A Program is a machine as it stood when it was saved.
type Program struct {
	Engine    string // for the copied kind; a Go module imports its own
	Memory    uint32
	Unchecked bool
	Registers machine.Registers
	// Main is the word to run in a Forth system. If it is 0 there is no Forth, and the machine starts at EP.
	Main uint32
	// Changes lead from a new machine, or a new Forth, to the saved one.
	Changes []Run
	// Library is a library file, and Unlinked the standard routines that are left out.
	Library  []byte
	Unlinked []uint32
}

// A Run is consecutive bytes of memory.
type Run struct {
	Addr  uint32
	Bytes []byte
}

// Difference returns the runs that turn one machine's memory into the other's.
func Difference(from, to *machine.Machine) (runs []Run) {
	const block = 64
	before, after := from.Cells(), to.Cells()
	for start := 0; start < len(after); start += block {
		end := min(start+block, len(after))
		if slices.Equal(before[start:end], after[start:end]) {
			continue
		}
		if n := len(runs); n == 0 || int(runs[n-1].Addr)+len(runs[n-1].Bytes) != 4*start {
			runs = append(runs, Run{Addr: uint32(4 * start)})
		}
		run := &runs[len(runs)-1]
		for _, cell := range after[start:end] {
			run.Bytes = binary.LittleEndian.AppendUint32(run.Bytes, cell)
		}
	}
	return runs
}

// Restore makes a new machine into the saved one.
func (p *Program) Restore(m *machine.Machine) error {
	for _, run := range p.Changes {
		if err := m.Write(run.Addr, run.Bytes); err != nil {
			return err
		}
	}
	for _, n := range p.Unlinked {
		m.SetLibrary(n, nil)
	}
	m.Registers = p.Registers
	return nil
}
