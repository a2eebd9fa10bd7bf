package compiler

import (
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/internal/routines"
)

// A call-out to Go takes as long as working on about so many bytes. So the prelude
// has machine code to move, fill and compare shorter blocks of memory, provided
// that they lie below the stacks and hold no compiled cell.
const (
	longestBlock    = 1024
	longestCompared = 128
)

// A blockWriter writes that code. Each routine is entered with the registers of a
// call-out, so that it can fall back on one by jumping to decline.
type blockWriter struct {
	*jit.Frame
	decline              masm.Label
	resume               masm.Reg
	u, to, from, i, x, y masm.Reg
}

// blockRoutines returns the offset of the code for each routine, by number.
func blockRoutines(f *jit.Frame, callOut int) map[uint32]int {
	r := f.Free
	w := &blockWriter{f, f.LabelAt(callOut), r[2], r[3], r[4], r[5], r[6], r[7], r[8]}
	offsets := make(map[uint32]int)
	for _, routine := range []struct {
		number uint32
		write  func()
	}{
		{routines.Emit, w.emit},
		{routines.Named("move"), func() { w.move(func() {}) }},
		{routines.Named("cmove"), func() { w.move(func() { w.ifAhead(w.to, w.from, w.decline) }) }},
		{routines.Named("cmove>"), func() { w.move(func() { w.ifAhead(w.from, w.to, w.decline) }) }},
		{routines.Named("fill"), w.fill},
		{routines.Named("compare"), w.compare},
	} {
		f.Align(16)
		offsets[routine.number] = f.Offset()
		routine.write()
	}
	return offsets
}

// operand loads the nth item under the routine's number.
func (w *blockWriter) operand(d masm.Reg, n int32) { w.Load(masm.U32, d, w.SP.At(4+4*n)) }

func (w *blockWriter) at(addr masm.Reg, disp int32) masm.Mem { return w.Memory.At(disp).Plus(addr, 0) }

func (w *blockWriter) advance(n int32, registers ...masm.Reg) {
	for _, r := range registers {
		w.Op(masm.Add, r, r, masm.Imm(n))
	}
}

// while repeats body as long as n of the u bytes are left, taking n from u each time.
func (w *blockWriter) while(n int32, body func()) {
	again, done := w.NewLabel(), w.NewLabel()
	w.Spend(w.u, masm.Imm(n), true, done)
	w.Bind(again)
	body()
	w.Spend(w.u, masm.Imm(n), false, again)
	w.Bind(done)
	w.advance(n, w.u)
}

func (w *blockWriter) checkBlocks(longest int32, addrs ...masm.Reg) {
	w.Op(masm.Sub, w.x, w.u, masm.Imm(1))
	w.Branch(masm.HS, w.x, masm.Imm(longest), w.decline)
	for _, addr := range addrs {
		w.Branch(masm.LT, addr, masm.Imm(0), w.decline)
		w.Op(masm.Add, w.x, addr, w.u.Arg())
		w.BranchMem(masm.HI, masm.U32, w.x, w.Slot(SlotDataLimit), w.decline)
	}
}

// checkMarks declines if a cell of the block at w.to is marked as compiled. It reads
// no mark beyond the block's own, since code may lie next to it.
func (w *blockWriter) checkMarks() {
	last, zero := w.y, w.Temp()
	few, eight, done := w.NewLabel(), w.NewLabel(), w.NewLabel()
	eightAt := func(index masm.Reg) {
		w.Load(masm.Ptr, w.x, w.Marks.Plus(index, 0))
		w.BranchPtr(masm.NE, w.x, zero, w.decline)
	}
	w.Op(masm.Shr, w.i, w.to, masm.Imm(2))
	w.Op(masm.Add, last, w.to, w.u.Arg())
	w.advance(-1, last)
	w.Op(masm.Shr, last, last, masm.Imm(2))
	w.Branch(masm.LO, w.u, masm.Imm(32), few)
	w.Move(zero, masm.Imm(0))
	w.advance(-7, last)
	w.Bind(eight)
	eightAt(w.i)
	w.advance(8, w.i)
	w.Branch(masm.LO, w.i, last.Arg(), eight)
	eightAt(last)
	w.Jump(done)

	w.Bind(few)
	w.BranchByte(w.Marks.Plus(w.i, 0), w.decline)
	w.advance(1, w.i)
	w.Branch(masm.LS, w.i, last.Arg(), few)
	w.Bind(done)
}

// pay declines if fuel is short, and so must be the last check. Otherwise it takes
// the cycles of the LIB, the routine and the NEXT, and pops the operands.
func (w *blockWriter) pay(pops int32) {
	w.Op(masm.Shr, w.x, w.u, masm.Imm(routines.CycleShift))
	w.advance(callCycles, w.x)
	w.Branch(masm.LT, w.Fuel, w.x.Arg(), w.decline)
	w.Op(masm.Sub, w.Fuel, w.Fuel, w.x.Arg())
	w.Address(w.SP, w.SP.At(4*pops))
}

// ifAhead branches if the block at a starts within that at b.
func (w *blockWriter) ifAhead(a, b masm.Reg, l masm.Label) {
	w.Op(masm.Sub, w.x, a, b.Arg())
	w.Branch(masm.LO, w.x, w.u.Arg(), l)
}

func (w *blockWriter) move(checkOverlap func()) {
	w.operand(w.u, 0)
	w.operand(w.to, 1)
	w.operand(w.from, 2)
	w.checkBlocks(longestBlock, w.to, w.from)
	checkOverlap()
	w.checkMarks()
	w.pay(4)
	downwards := w.NewLabel()
	w.ifAhead(w.to, w.from, downwards)
	w.copy(1)
	w.Bind(downwards)
	w.Op(masm.Add, w.to, w.to, w.u.Arg())
	w.Op(masm.Add, w.from, w.from, w.u.Arg())
	w.copy(-1)
}

// copy goes up from the blocks' starts, or down from their ends, and then resumes.
func (w *blockWriter) copy(direction int32) {
	step := func(width masm.Width, size, count int32) func() {
		return func() {
			for i := range count {
				disp := direction*size*i + min(direction, 0)*size
				w.Load(width, w.x, w.at(w.from, disp))
				w.Store(width, w.at(w.to, disp), w.x.Arg())
			}
			w.advance(direction*size*count, w.from, w.to)
		}
	}
	short := w.NewLabel()
	w.Branch(masm.LO, w.u, masm.Imm(8), short)
	// The last eight bytes are read first, before an overlap can change them.
	along, lastEight := masm.Add, int32(-8)
	if direction < 0 {
		along, lastEight = masm.Sub, 0
	}
	w.Op(along, w.i, w.from, w.u.Arg())
	w.Load(masm.Ptr, w.y, w.at(w.i, lastEight))
	w.Op(along, w.i, w.to, w.u.Arg())
	w.while(32, step(masm.Ptr, 8, 4))
	w.while(8, step(masm.Ptr, 8, 1))
	w.Store(masm.Ptr, w.at(w.i, lastEight), w.y.Arg())
	w.JumpReg(w.resume)
	w.Bind(short)
	w.while(1, step(masm.U8, 1, 1))
	w.JumpReg(w.resume)
}

func (w *blockWriter) fill() {
	char := w.from
	w.operand(char, 0)
	w.operand(w.u, 1)
	w.operand(w.to, 2)
	w.checkBlocks(longestBlock, w.to)
	w.checkMarks()
	w.pay(4)
	step := func(width masm.Width, size, count int32) func() {
		return func() {
			for i := range count {
				w.Store(width, w.at(w.to, size*i), char.Arg())
			}
			w.advance(size*count, w.to)
		}
	}
	short := w.NewLabel()
	w.Branch(masm.LO, w.u, masm.Imm(8), short)
	w.Op(masm.And, char, char, masm.Imm(0xFF))
	w.Op(masm.Mul, char, char, masm.Imm(0x01010101))
	w.Wide(masm.Pair, char, char, char)
	w.Op(masm.Add, w.i, w.to, w.u.Arg())
	w.Store(masm.Ptr, w.at(w.i, -8), char.Arg())
	w.while(32, step(masm.Ptr, 8, 4))
	w.while(8, step(masm.Ptr, 8, 1))
	w.JumpReg(w.resume)
	w.Bind(short)
	w.while(1, step(masm.U8, 1, 1))
	w.JumpReg(w.resume)
}

func (w *blockWriter) compare() {
	first, second, longer := w.from, w.to, w.i
	w.operand(w.y, 0)
	w.operand(second, 1)
	w.operand(w.x, 2)
	w.operand(first, 3)
	w.Op(masm.Sub, longer, w.x, w.y.Arg())
	w.Select(masm.LO, w.u, w.x, w.y)
	w.checkBlocks(longestCompared, first, second)
	w.pay(4)
	inEight, differ := w.NewLabel(), w.NewLabel()
	step := func(width masm.Width, size int32, unequal masm.Label) func() {
		return func() {
			w.Load(width, w.x, w.at(first, 0))
			w.Load(width, w.y, w.at(second, 0))
			w.BranchPtr(masm.NE, w.x, w.y, unequal)
			w.advance(size, first, second)
		}
	}
	bytewise := w.NewLabel()
	w.while(8, step(masm.Ptr, 8, inEight))
	w.Bind(bytewise)
	w.while(1, step(masm.U8, 1, differ))
	w.Move(w.x, longer.Arg())
	w.Move(w.y, masm.Imm(0))

	w.Bind(differ)
	w.Flag(masm.LT, w.i, w.x, w.y.Arg())
	w.Flag(masm.GT, w.x, w.x, w.y.Arg())
	w.Op(masm.Sub, w.i, w.i, w.x.Arg())
	w.Store(masm.U32, w.SP.At(0), w.i.Arg())
	w.JumpReg(w.resume)

	w.Bind(inEight)
	w.advance(8, w.u)
	w.Jump(bytewise)
}

// emit buffers a character. It declines a newline, at which Go may have to flush.
func (w *blockWriter) emit() {
	w.operand(w.y, 0)
	w.Branch(masm.EQ, w.y, masm.Imm('\n'), w.decline)
	w.Load(masm.U32, w.i, w.Slot(SlotOutputLength))
	w.BranchMem(masm.HS, masm.U32, w.i, w.Slot(SlotOutputRoom), w.decline)
	w.Move(w.u, masm.Imm(0))
	w.pay(2)
	w.Store(masm.U8, w.Slot(SlotOutput).Plus(w.i, 0), w.y.Arg())
	w.advance(1, w.i)
	w.Store(masm.U32, w.Slot(SlotOutputLength), w.i.Arg())
	w.JumpReg(w.resume)
}
