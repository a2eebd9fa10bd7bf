package conformance

import (
	"bytes"
	"fmt"

	"github.com/beetlelab/beetle/internal/verify/oracle"
	"github.com/beetlelab/beetle/machine"
)

// A State is everything that engines must agree on.
type State struct {
	machine.Registers
	Halted      bool
	Reason      int32
	Cycles      uint64
	Output      []byte
	Cells       []uint32
	Unspecified []oracle.Mask // for each cell; only an expected state has them
}

// Snapshot describes m after runs that add up to total. It shares m's memory.
func Snapshot(m *machine.Machine, total machine.Result, output []byte) State {
	return State{
		Registers: m.Registers, Halted: total.Halted, Reason: total.Reason, Cycles: total.Cycles,
		Output: output, Cells: m.Cells(),
	}
}

// Compare returns an error that names the first part of got that is not as
// wanted, or nil.
func (want *State) Compare(got *State) error {
	if err := want.CompareRegisters(got); err != nil {
		return err
	}
	if !bytes.Equal(got.Output, want.Output) {
		at := 0
		for at < min(len(got.Output), len(want.Output)) && got.Output[at] == want.Output[at] {
			at++
		}
		return fmt.Errorf("the output goes on with %.24q, want %.24q", got.Output[at:], want.Output[at:])
	}
	return want.compareMemory(got.Cells)
}

// CompareRegisters is the cheap part of Compare: all but output and memory.
func (want *State) CompareRegisters(got *State) error {
	if got.Halted != want.Halted || got.Halted && got.Reason != want.Reason {
		return fmt.Errorf("the machine is %s, want %s", got.status(), want.status())
	}
	if got.Cycles != want.Cycles {
		return fmt.Errorf("the cycle count is %d, want %d", got.Cycles, want.Cycles)
	}
	for _, r := range [...]struct {
		name      string
		got, want uint32
	}{{"EP", got.EP, want.EP}, {"A", got.A, want.A}, {"SP", got.SP, want.SP}, {"RP", got.RP, want.RP}} {
		if r.got != r.want {
			return fmt.Errorf("%s is %Xh, want %Xh", r.name, r.got, r.want)
		}
	}
	return nil
}

func (want *State) status() string {
	if want.Halted {
		return fmt.Sprintf("halted with reason %d", want.Reason)
	}
	return "running"
}

func (want *State) compareMemory(got []uint32) error {
	const block = 128 // arrays compare far faster than a loop over cells
	for i := 0; i < len(got); i++ {
		if i%block == 0 && i+block <= len(got) && *(*[block]uint32)(got[i:]) == *(*[block]uint32)(want.Cells[i:]) {
			i += block - 1
		} else if g, w := got[i], want.Cells[i]; g != w && (g^w)&^want.Unspecified[i].Bits() != 0 {
			addr := uint32(i) * 4
			return fmt.Errorf("the cell at %Xh%s is %d (%Xh), want %d (%Xh)", addr, want.describe(addr), int32(g), g, int32(w), w)
		}
	}
	return nil
}

// describe names a cell by its part in the machine, if it has one.
func (want *State) describe(addr uint32) string {
	const near = 16 * 4
	switch {
	case addr < machine.Origin:
		return [...]string{" ('THROW)", " (MEMORY)", " ('BAD)", " (-ADDRESS)"}[addr/4]
	case addr-want.SP < min(near, addr-want.RP):
		return fmt.Sprintf(" (SP+%d)", addr-want.SP)
	case addr-want.RP < near:
		return fmt.Sprintf(" (RP+%d)", addr-want.RP)
	}
	return ""
}
