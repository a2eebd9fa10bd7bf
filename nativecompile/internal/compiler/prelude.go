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
	// SlotCalls holds the pointer to the call stack, after a stop that may be resumed.
	SlotCalls
	_ // the second half of SlotCalls
	slotRegisters
	SlotOutput = slotRegisters + 32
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
	// AtMissingCode is like BeforeFetch. If a call led there, it is still open, and
	// may be returned from once the word has been run by other means.
	AtMissingCode
	// ForFuel leaves the machine out of date, so the code must be refuelled. If it is
	// given no fuel, it soon stops in another way.
	ForFuel
)

// Entries are the offsets in the prelude that Go needs. A run starts at 0.
type Entries struct {
	Missing int // from which the table of entries is measured
	Resume  int // after BeforeRoutine
	Return  int // after AtMissingCode
	Refuel  int // after ForFuel
}

// PreludeSize is the room for the prelude; regions follow it.
const PreludeSize = 4096

// exits are the offsets of the code that all regions share. Each takes an address in the first free register.
type exits struct {
	stop            int            // return to Go before an instruction: A is in the second free register
	fetch           int            // return to Go, which fetches there
	dispatch        int            // go on to the address's own code
	callOut         int            // like stop, with where to resume in the third
	routines        map[uint32]int // by number: like callOut, but with a fast path in machine code
	returned        int            // dispatch to the return address that was just popped
	refuel          int            // a subroutine that asks Go for fuel, and changes no other register
	refuelAndReturn int
}

// Prelude makes c use the registers of f. It returns the code that regions share,
// which belongs at offset 0.
//
// The table of entries lies at jit.ExtraData, with 32 bits for each cell.
func (c *Compiler) Prelude(f *jit.Frame) ([]byte, Entries) {
	c.frame, c.workspace.size = f, 4*f.Cells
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

	stopToFetch := func(stop Stop) {
		f.Store(masm.U32, f.Slot(SlotA), masm.Imm(0)) // only an EXIT that uses up its cell can make a bad fetch
		f.Store(masm.U32, f.Slot(SlotStop), masm.Imm(int32(stop)))
		f.Jump(done)
	}
	f.Bind(fetch)
	c.exits.fetch = f.Offset()
	stopToFetch(BeforeFetch)

	entries := Entries{Missing: f.Offset()}
	f.Enter(f.Slot(SlotCalls))
	stopToFetch(AtMissingCode)

	entries.Resume = reenter(f)
	f.JumpMem(f.Slot(slotResume))

	entries.Return = reenter(f)
	f.Return()

	entries.Refuel = c.refuelling(returned)

	c.exits.callOut = f.Offset()
	f.Store(masm.U32, f.Slot(SlotA), a.Arg())
	f.Store(masm.U32, f.Slot(SlotStop), masm.Imm(int32(BeforeRoutine)))
	f.Store(masm.Ptr, f.Slot(slotResume), f.Free[2].Arg())
	f.Enter(f.Slot(SlotCalls))
	f.Epilogue(addr)

	c.exits.stop = f.Offset()
	f.Store(masm.U32, f.Slot(SlotA), a.Arg())
	f.Store(masm.U32, f.Slot(SlotStop), masm.Imm(int32(BeforeInstruction)))
	f.Bind(done)
	f.Epilogue(addr)
	c.exits.routines = blockRoutines(f, c.exits.callOut)
	return f.Finish(), entries
}

// reenter starts code that Go calls to go on where it stopped, and returns its offset.
func reenter(f *jit.Frame) int {
	offset := f.Offset()
	f.Prologue()
	f.RestoreCalls(f.Slot(SlotCalls))
	return offset
}

// refuelling writes the code that lets Go run between two slices without
// deoptimising, and returns the offset at which Go comes back.
func (c *Compiler) refuelling(returned masm.Label) int {
	f := c.frame
	c.exits.refuel = f.Offset()
	for i, r := range f.Free {
		f.Store(masm.Ptr, f.Slot(slotRegisters+jit.Slot(i)), r.Arg())
	}
	f.Store(masm.U32, f.Slot(SlotStop), masm.Imm(int32(ForFuel)))
	f.Enter(f.Slot(SlotCalls))
	f.Epilogue(f.Free[0])

	back := reenter(f)
	for i, r := range f.Free {
		f.Load(masm.Ptr, r, f.Slot(slotRegisters+jit.Slot(i)))
	}
	f.Return()

	c.exits.refuelAndReturn = f.Offset()
	f.Call(f.LabelAt(c.exits.refuel))
	f.Branch(masm.LT, f.Fuel, masm.Imm(0), returned)
	f.Return()
	return back
}

// findEntry sets d to the host address of the code for addr.
func findEntry(f *jit.Frame, d, addr masm.Reg) {
	f.Load(masm.U32, d, f.Context.At(jit.ExtraData).Plus(addr, 0))
	f.Load(masm.Ptr, f.Temp(), f.Slot(SlotMissing))
	f.Address(d, f.Temp().At(0).Plus(d, 0))
}
