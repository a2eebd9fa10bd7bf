// Package jit is the contract between Go and the machine code of every engine
// that makes any: which registers hold what, and the context through which
// state passes in and out.
//
// Machine code runs on a stack of its own, and returns to Go when its fuel is
// spent. A call costs fuel, so that stack cannot overflow.
package jit

import (
	"runtime"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/machine"
)

// A Slot is a 64-bit word of the context. Stack pointers and their limits are
// host addresses.
type Slot int32

// The slots. An engine's own follow from FirstFreeSlot up to Slots.
const (
	SPMin Slot = iota
	SPMax
	RPMin
	RPMax
	Code // the address of the region's code
	Pos  // where to start and where it stopped, in the engine's own terms
	fuel
	sp
	rp
	memory
	callStack
	hostStack
	_ // the second half of hostStack
	FirstFreeSlot

	Slots Slot = 512
)

// The margin is for one overrun of the fuel.
const callStackSize = (core.Slice+8192)*16 + maxKeptCalls

// CallBytes returns what a call takes on this host's call stack.
func CallBytes() uint64 {
	if runtime.GOARCH == "arm64" {
		return 16
	}
	return 8
}

// maxKeptCalls is how many bytes of the call stack may be in use when fuel is given.
const maxKeptCalls = 1 << 20

// ExtraData is the offset from the context of the data that NewHost was asked for.
const ExtraData = int32(Slots)*8 + callStackSize

// A Frame is what code for one machine may assume.
type Frame struct {
	masm.Assembler
	Context, Memory, SP, RP, Fuel masm.Reg
	Free                          []masm.Reg // for the engine

	Cells   uint32   // in memory
	Mask    uint32   // for an unchecked address; 0 on a checked machine
	Marks   masm.Mem // of cell 0
	marksAt int32    // from Memory
}

// NewFrame returns the frame for m on arch, which masm must know.
func NewFrame(arch string, m *machine.Machine) *Frame {
	a := masm.New(arch)
	r := a.Registers()
	f := &Frame{
		Assembler: a, Context: r[0], Memory: r[1], SP: r[2], RP: r[3], Fuel: r[4], Free: r[5:],
		Cells: m.Size() / 4, marksAt: int32(cap(m.Cells()) * 4),
	}
	if !m.Checked() {
		f.Mask = uint32(f.marksAt) - 1
	}
	f.Marks = f.Memory.At(f.marksAt)
	if arch == "arm64" { // which has registers to spare, and no long displacements
		f.Marks, f.Free = f.Free[0].At(0), f.Free[1:]
	}
	return f
}

// Slot returns the address of s.
func (f *Frame) Slot(s Slot) masm.Mem { return f.Context.At(8 * int32(s)) }

// EmptyCalls abandons all machine calls. One more return will go to bottom.
func (f *Frame) EmptyCalls(bottom masm.Label) { f.ResetCalls(f.Slot(callStack), bottom) }

// Prologue starts the code that Go calls. EmptyCalls must follow.
func (f *Frame) Prologue() {
	f.Enter(f.Slot(hostStack))
	f.Load(masm.Ptr, f.Memory, f.Slot(memory))
	f.Load(masm.Ptr, f.SP, f.Slot(sp))
	f.Load(masm.Ptr, f.RP, f.Slot(rp))
	f.Load(masm.U32, f.Fuel, f.Slot(fuel))
	if f.Marks.Base != f.Memory {
		f.Address(f.Marks.Base, f.Memory.At(f.marksAt))
	}
}

// Epilogue returns to Go, which is told pos.
func (f *Frame) Epilogue(pos masm.Reg) {
	f.Store(masm.U32, f.Slot(Pos), pos.Arg())
	f.Store(masm.Ptr, f.Slot(sp), f.SP.Arg())
	f.Store(masm.Ptr, f.Slot(rp), f.RP.Arg())
	f.Store(masm.U32, f.Slot(fuel), f.Fuel.Arg())
	f.Leave(f.Slot(hostStack))
}

// A Host runs one machine's code, whose prologue is at offset 0.
type Host struct {
	*execmem.Region
	Context []uint64 // by Slot
	cells   []uint32 // held, because the code has their address
}

// NewHost maps memory for m's code, and extraData bytes of zeros at ExtraData.
func NewHost(m *machine.Machine, codeSize, extraData int) (*Host, *Frame, error) {
	region, err := execmem.New(codeSize, int(ExtraData)+extraData)
	if err != nil {
		return nil, nil, err
	}
	h := &Host{region, execmem.Data[uint64](region)[:Slots], m.Cells()}
	h.Context[Code] = region.CodeAddress()
	h.Context[memory] = execmem.AddressOf(h.cells)
	h.KeepCalls(h.NoCalls())
	return h, NewFrame(runtime.GOARCH, m), nil
}

// NoCalls returns the pointer to an empty call stack.
func (h *Host) NoCalls() uint64 { return execmem.AddressOf(h.Context) + uint64(ExtraData) }

// MayKeep reports whether a call stack with this pointer has room for another slice.
func (h *Host) MayKeep(calls uint64) bool { return h.NoCalls()-calls <= maxKeptCalls }

// KeepCalls makes [Frame.EmptyCalls] leave alone the calls that a pointer had open.
func (h *Host) KeepCalls(calls uint64) { h.Context[callStack] = calls }

// Run runs the code with the stacks of s, and puts them back there.
func (h *Host) Run(s *core.State, pos uint32, allowance int) (stop uint32, left int, err error) {
	h.Prepare(s, pos)
	return h.Resume(s, 0, allowance)
}

// Prepare gives the code the stacks of s, and pos. Resume must follow.
func (h *Host) Prepare(s *core.State, pos uint32) {
	c := h.Context
	base := c[memory]
	c[SPMin], c[SPMax] = base+uint64(s.SPMin), base+uint64(s.SPMax)
	c[RPMin], c[rp], c[RPMax] = base+uint64(s.RPMin), base+uint64(s.RP), base+uint64(s.RPMax)
	c[Pos] = uint64(pos)
}

// Resume is like Run, for code that has stopped and changed only SP since. It enters at offset.
func (h *Host) Resume(s *core.State, offset, allowance int) (stop uint32, left int, err error) {
	c := (*[FirstFreeSlot]uint64)(h.Context)
	base := c[memory]
	c[sp], c[fuel] = base+uint64(s.SP), uint64(allowance)
	err = h.Call(offset)
	s.SP, s.RP = uint(c[sp]-base), uint(c[rp]-base)
	stop, left = uint32(c[Pos]), int(int32(c[fuel]))
	runtime.KeepAlive(h)
	return stop, left, err
}
