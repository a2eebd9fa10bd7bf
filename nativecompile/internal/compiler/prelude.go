package compiler

import (
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
)

// The compiler's slots in the context.
const (
	// SlotDataLimit holds an address below which there is no stack, and
	// SlotDataCells that in cells. One comparison with it checks most addresses.
	SlotDataLimit = jit.FirstFreeSlot + iota
	SlotDataCells
	// SlotMissing holds the host address from which entries are measured.
	SlotMissing
	// After a run, jit.Pos holds EP and SlotA holds A. SlotStop holds a Stop.
	SlotA
	SlotStop
	// EMIT adds to the SlotOutputLength bytes at SlotOutput, if they are fewer than SlotOutputRoom.
	SlotOutputLength
	SlotOutputRoom
	slotResume
	slotCalls
	_ // the second half of slotCalls
	SlotOutput
)

// OutputSize is the most bytes at SlotOutput.
const OutputSize = 1024

// A Stop is how compiled code has stopped.
type Stop uint32

// The stops.
const (
	BeforeInstruction Stop = iota
	BeforeFetch
	BeforeRoutine // once that and its NEXT are done, the code may be resumed
)

// Entries are the offsets in the prelude that Go needs. A run starts at 0.
type Entries struct {
	Missing int // from which the table of entries is measured
	Resume  int
}

// PreludeSize is the room for the prelude; regions follow it.
const PreludeSize = 4096

// exits are the offsets of the code that all regions share. Each takes an address in the first free register.
type exits struct {
	stop     int            // return to Go before an instruction: A is in the second free register
	fetch    int            // return to Go, which fetches there; the entry of every uncompiled cell
	dispatch int            // go on to the address's own code
	callOut  int            // like stop, with where to resume in the third
	routines map[uint32]int // by number: like callOut, but with a fast path in machine code
	returned int            // dispatch to the return address that was just popped
}

// Prelude makes c use the registers of f. It returns the code that regions share,
// which belongs at offset 0.
//
// The table of entries lies at jit.ExtraData, with 32 bits for each cell.
func (c *Compiler) Prelude(f *jit.Frame) ([]byte, Entries) {
	c.frame = f
	addr, a := f.Free[0], f.Free[1]
	returned, dispatch, fetch, done := f.NewLabel(), f.NewLabel(), f.NewLabel(), f.NewLabel()
	f.Prologue()
	f.Load(masm.U32, addr, f.Slot(jit.Pos))
	f.Jump(dispatch)

	f.Bind(returned)
	c.exits.returned = f.Offset()
	f.Load(masm.U32, addr, f.RP.At(-4))
	// A region's summary holds only for a caller that called it. An indirect jump may
	// break that pairing, so it empties the machine's call stack.
	f.Bind(dispatch)
	c.exits.dispatch = f.Offset()
	f.EmptyCalls(returned)
	f.Branch(masm.LT, f.Fuel, masm.Imm(0), fetch)
	f.Op(masm.RotR, a, addr, masm.Imm(2))
	f.Branch(masm.HS, a, masm.Imm(int32(f.Cells)), fetch)
	findEntry(f, a, addr)
	f.JumpReg(a)

	f.Bind(fetch)
	c.exits.fetch = f.Offset()
	f.Store(masm.U32, f.Slot(SlotA), masm.Imm(0)) // only an EXIT that uses up its cell can make a bad fetch
	f.Store(masm.U32, f.Slot(SlotStop), masm.Imm(int32(BeforeFetch)))
	f.Jump(done)

	resume := f.Offset()
	f.Prologue()
	f.RestoreCalls(f.Slot(slotCalls))
	f.JumpMem(f.Slot(slotResume))

	c.exits.callOut = f.Offset()
	f.Store(masm.U32, f.Slot(SlotA), a.Arg())
	f.Store(masm.U32, f.Slot(SlotStop), masm.Imm(int32(BeforeRoutine)))
	f.Store(masm.Ptr, f.Slot(slotResume), f.Free[2].Arg())
	f.Enter(f.Slot(slotCalls))
	f.Epilogue(addr)

	c.exits.stop = f.Offset()
	f.Store(masm.U32, f.Slot(SlotA), a.Arg())
	f.Store(masm.U32, f.Slot(SlotStop), masm.Imm(int32(BeforeInstruction)))
	f.Bind(done)
	f.Epilogue(addr)
	c.exits.routines = blockRoutines(f, c.exits.callOut)
	return f.Finish(), Entries{Missing: c.exits.fetch, Resume: resume}
}

// findEntry sets d to the host address of the code for addr.
func findEntry(f *jit.Frame, d, addr masm.Reg) {
	f.Load(masm.U32, d, f.Context.At(jit.ExtraData).Plus(addr, 0))
	f.Load(masm.Ptr, f.Temp(), f.Slot(SlotMissing))
	f.Address(d, f.Temp().At(0).Plus(d, 0))
}
