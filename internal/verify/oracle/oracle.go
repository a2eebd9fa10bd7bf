// Package oracle runs the reference and keeps track of what the specification
// leaves unspecified, so that an engine is held to everything else and to
// nothing more.
//
// Two things are unspecified, so that engines may keep stack items in registers:
// the bytes of a popped cell until they are written again, and a cell that is a
// live item of both stacks at once. SP! and RP! pop only their operand.
//
// The machine does not record where a stack begins. The oracle takes a stack to
// reach from its pointer to the third item below the highest that the pointer
// has been since it was last set; three is as deep as a fixed instruction looks.
package oracle

import (
	"context"
	"errors"
	"slices"

	"github.com/beetlelab/beetle/machine"
)

// ErrUnspecified means that the next cycle would read or execute unspecified
// bytes, at [Oracle.Doubt]. It has not been run.
var ErrUnspecified = errors.New("the next cycle depends on an unspecified cell")

// A Mask has bit i set if byte i of a cell is unspecified.
type Mask uint8

// WholeCell is the mask of a cell of which nothing is specified.
const WholeCell Mask = 0xF

// Bits returns the bits of the cell that are unspecified.
func (m Mask) Bits() (bits uint32) {
	for i := range 4 {
		bits |= uint32(m>>i&1) * 0xFF << (8 * i)
	}
	return bits
}

// An Oracle steps one machine.
type Oracle struct {
	// Unspecified has a mask for each cell of memory.
	Unspecified []Mask
	// Doubt is the cell behind the latest ErrUnspecified.
	Doubt uint32
	// Surprises counts the cycles whose registers the oracle predicted wrongly,
	// as it does for a host routine that it does not know.
	Surprises int

	machine *machine.Machine
	cells   []uint32
	probes  bool
	stacks
	cycle   outcome
	journal []change // lets a cycle be taken back
	trusted []uint32 // cells that the next cycle may read in any case
}

// stacks is the oracle's own idea of the registers and of the stacks' extent.
type stacks struct {
	frame
	outer []frame // one for each RUN or STEP in progress
}

type frame struct {
	ep, sp, rp         uint32
	dataEnd, returnEnd uint32
	single             bool
}

type outcome struct {
	raised       machine.Exception
	halted       bool
	doubtful     bool
	wroteHandler bool
	mayRaise     bool // for reasons that only a built-in routine knows
}

type change struct {
	index uint32
	old   Mask
}

// New returns an oracle for m, all of whose memory is specified.
func New(m *machine.Machine) *Oracle {
	o := &Oracle{machine: m, cells: m.Cells(), Unspecified: make([]Mask, len(m.Cells()))}
	o.adoptRegisters()
	return o
}

func (o *Oracle) adoptRegisters() {
	m := o.machine
	o.frame = frame{ep: m.EP, sp: m.SP, rp: m.RP}
	o.extendStacks()
}

// Step does one cycle of the reference, unless it returns an error.
func (o *Oracle) Step(ctx context.Context) (machine.Result, error) {
	m := o.machine
	if m.EP != o.ep || m.SP != o.sp || m.RP != o.rp {
		o.adoptRegisters() // the host has changed them
	}
	if m.Wait(1) > 0 {
		o.cycle = outcome{}
		return machine.Result{Cycles: 1, Delegated: 1}, nil
	}
	before := o.stacks
	o.cycle, o.journal = outcome{}, o.journal[:0]
	o.predict(m.A)
	if o.cycle.doubtful {
		o.takeBack(before)
		return machine.Result{}, ErrUnspecified
	}
	result, err := m.Step(ctx)
	if err != nil {
		o.takeBack(before)
		return result, err
	}
	surprised := func() bool { return m.EP != o.ep || m.SP != o.sp || m.RP != o.rp || result.Halted != o.cycle.halted }
	if o.cycle.mayRaise && surprised() {
		o.takeBack(before)
		o.predictRaise()
	}
	if surprised() {
		o.Surprises++
		o.takeBack(before)
		for addr := min(o.sp, m.SP); addr <= max(o.sp, m.SP) && addr < m.Size(); addr += 4 {
			o.Unspecified[addr/4] = WholeCell // the routine may have popped it
		}
	}
	o.trusted = o.trusted[:0]
	return result, nil
}

// Raised returns what the latest cycle raised, or 0.
func (o *Oracle) Raised() machine.Exception { return o.cycle.raised }

// Trust lets the next cycle read the cell at addr. The caller has made it the
// same on every machine that it compares.
func (o *Oracle) Trust(addr uint32) {
	o.Unspecified[addr/4] = 0
	o.trusted = append(o.trusted, addr)
}

func (o *Oracle) takeBack(before stacks) {
	o.stacks, o.cycle = before, outcome{}
	for _, c := range slices.Backward(o.journal) {
		o.Unspecified[c.index] = c.old
	}
}

func (o *Oracle) size() uint32 { return uint32(len(o.cells)) * 4 }

func (o *Oracle) isCell(addr uint32) bool { return addr < o.size() && addr%4 == 0 }

func (o *Oracle) mark(addr uint32, mask Mask) {
	if old := o.Unspecified[addr/4]; old != mask {
		o.journal = append(o.journal, change{addr / 4, old})
		o.Unspecified[addr/4] = mask
	}
}

func (o *Oracle) doubt(addr uint32) {
	if addr &^= 3; !o.cycle.doubtful && !slices.Contains(o.trusted, addr) {
		o.cycle.doubtful, o.Doubt = true, addr
	}
}

// extendStacks follows the stack pointers, and marks the cells that the stacks share.
func (o *Oracle) extendStacks() {
	const reach = 3 * 4
	if o.isCell(o.sp) {
		o.dataEnd = max(o.dataEnd, o.sp+reach)
	}
	if o.isCell(o.rp) {
		o.returnEnd = max(o.returnEnd, o.rp+reach)
	}
	for addr := max(o.sp, o.rp); addr < min(o.dataEnd, o.returnEnd, o.size()); addr += 4 {
		o.mark(addr, WholeCell)
	}
}
