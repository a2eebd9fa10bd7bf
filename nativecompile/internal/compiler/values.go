package compiler

import (
	"cmp"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
)

func (e *emitter) pointer(s ir.Stack) masm.Reg { return [...]masm.Reg{e.SP, e.RP}[s] }
func (e *emitter) slot(s ir.Slot) masm.Mem     { return e.pointer(s.Stack).At(4 * int32(s.Index)) }
func (e *emitter) moveStack(to ir.Slot)        { e.Address(e.pointer(to.Stack), e.slot(to)) }

func (e *emitter) memory(addr *ir.Value) masm.Mem {
	if addr.IsConst() {
		return e.Memory.At(addr.Aux)
	}
	return e.Memory.At(0).Plus(addr.Reg, 0)
}

// value writes the code for v.
func (e *emitter) value(v *ir.Value) {
	switch v.Op {
	case ir.Copy:
		e.Move(v.Reg, arg(v.X))
	case ir.MulHigh:
		e.MulHigh(v.Reg, v.X.Reg, uint32(v.Aux), v.Shift)
	case ir.Flag:
		if v.Cond == masm.LT && arg(v.Y) == masm.Imm(0) {
			e.Op(masm.Sar, v.Reg, v.X.Reg, masm.Imm(31))
		} else {
			e.Flag(v.Cond, v.Reg, v.X.Reg, arg(v.Y))
		}
	case ir.Select:
		e.Select(v.Cond, v.Reg, v.X.Reg, v.Y.Reg)
	case ir.SlotAddress:
		e.Address(v.Reg, e.slot(v.Slot))
		e.Op(masm.Sub, v.Reg, v.Reg, e.Memory.Arg())
	case ir.LoadSlot:
		e.Load(masm.U32, v.Reg, e.slot(v.Slot))
	case ir.StoreSlot:
		e.Store(masm.U32, e.slot(v.Slot), arg(v.X))
	case ir.Load:
		e.Load(v.Width, v.Reg, e.memory(v.X))
	case ir.Store:
		e.Store(v.Width, e.memory(v.X), arg(v.Y))
	case ir.Pick:
		e.Address(e.Temp(), e.slot(v.Slot).Plus(v.X.Reg, 2))
		e.BranchMem(masm.HI, masm.Ptr, e.Temp(), e.Slot(jit.SPMax), e.exitLabel(v.Exit))
		e.Load(masm.U32, v.Reg, e.Temp().At(4))
	case ir.Check:
		e.check(v)
	case ir.CheckBlock:
		e.checkBlock(v)
	case ir.Guard:
		e.Branch(v.Cond, v.X.Reg, arg(v.Y), e.exitLabel(v.Exit))
	case ir.CheckStack:
		e.checkStack(v)
	case ir.SetStack:
		e.setStack(v)
	case ir.MoveStack:
		e.moveStack(v.Slot)
	case ir.Spend:
		if v.Exit == nil {
			e.Op(masm.Sub, e.Fuel, e.Fuel, masm.Imm(v.Aux))
		} else {
			back := e.NewLabel()
			e.Spend(e.Fuel, masm.Imm(v.Aux), true, e.later(stub{exit: v.Exit, back: back}))
			e.Bind(back)
		}
	case ir.Call:
		e.call(v)
	case ir.CallOut:
		e.callOut(v)
	case ir.Wide:
		e.Wide(masm.WideOp(v.Aux), v.Reg, v.X.Reg, cmp.Or(v.Y, v.X).Reg)
	default:
		if v.X.IsConst() { // legalising leaves only 0 - y
			e.Negate(v.Reg, v.Y.Reg)
		} else {
			e.Op(masm.Op(v.Op), v.Reg, v.X.Reg, arg(v.Y))
		}
	}
}

// checkStack exits unless the stack's extent is within its limits. The stack
// register itself is within the stack's room, so an end that lies at it needs no test.
func (e *emitter) checkStack(v *ir.Value) {
	s, exit := v.Slot.Stack, masm.Label(0)
	low, high := v.Extents[s].Low, v.Extents[s].High
	if low < 0 || high > 0 {
		exit = e.exitLabel(v.Exit)
	}
	if low < 0 {
		e.checkLimit(s, masm.LO, e.slot(ir.Slot{Stack: s, Index: low}), exit)
	}
	if high > 0 {
		e.checkLimit(s, masm.HI, e.slot(ir.Slot{Stack: s, Index: high - reachOf(s)}), exit)
	}
}

// reachOf returns how many cells beyond its upper limit a stack may use.
func reachOf(s ir.Stack) int { return [...]int{core.StackReach / 4, 0}[s] }

// checkLimit exits if addr is below (LO) or above (HI) the limits of a stack.
func (e *emitter) checkLimit(s ir.Stack, beyond masm.Cond, addr masm.Mem, exit masm.Label) {
	limit := [...]jit.Slot{jit.SPMin, jit.RPMin}[s]
	if beyond == masm.HI {
		limit = [...]jit.Slot{jit.SPMax, jit.RPMax}[s]
	}
	e.Address(e.Temp(), addr)
	e.BranchMem(beyond, masm.Ptr, e.Temp(), e.Slot(limit), exit)
}

func (e *emitter) setStack(v *ir.Value) {
	s, exit := v.Slot.Stack, e.exitLabel(v.Exit)
	at := func(cells int) masm.Mem { return e.Memory.At(4*int32(cells)).Plus(v.X.Reg, 0) }
	e.BranchBits(masm.NE, v.X.Reg, masm.Imm(3), exit)
	e.checkLimit(s, masm.LO, at(v.Extents[s].Low), exit)
	e.checkLimit(s, masm.HI, at(max(0, v.Extents[s].High-reachOf(s))), exit)
	e.Address(e.pointer(s), at(0))
}

// check passes an address below the stacks with one comparison. Any other takes a
// slow path, which exits if it is outside memory or names an item that may be in a register.
func (e *emitter) check(v *ir.Value) {
	exit, index := e.exitLabel(v.Exit), e.Temp()
	if v.X.IsConst() {
		mark := e.Marks
		mark.Disp += v.X.Aux / 4
		e.BranchByte(mark, exit)
		return
	}
	addr, isCell := v.X.Reg, v.Width == masm.U32
	if v.Needs&ir.InRange != 0 {
		good := e.NewLabel()
		closer := e.later(stub{check: v, back: good, failed: exit})
		if isCell {
			e.Op(masm.RotR, index, addr, masm.Imm(2))
			e.BranchMem(masm.HS, masm.U32, index, e.Slot(SlotDataCells), closer)
		} else {
			e.BranchMem(masm.HS, masm.U32, addr, e.Slot(SlotDataLimit), closer)
		}
		e.Bind(good)
	}
	if v.Needs&ir.Untranslated != 0 {
		if !isCell || v.Needs&ir.InRange == 0 {
			e.findCell(addr)
		}
		e.BranchByte(e.Marks.Plus(index, 0), exit)
	}
}

func (e *emitter) checkBlock(v *ir.Value) {
	exit, index, last := e.exitLabel(v.Exit), e.Temp(), v.Aux/4-1
	e.Op(masm.RotR, index, v.X.Reg, masm.Imm(2))
	e.BranchMem(masm.HS, masm.U32, index, e.Slot(SlotDataCells), exit)
	e.Op(masm.Add, index, index, masm.Imm(last))
	e.BranchMem(masm.HS, masm.U32, index, e.Slot(SlotDataCells), exit)
	for i := int32(0); i <= last && v.Needs&ir.Untranslated != 0; i++ {
		mark := e.Marks.Plus(index, 0)
		mark.Disp -= i
		e.BranchByte(mark, exit)
	}
}

func (e *emitter) findCell(addr masm.Reg) { e.Op(masm.Shr, e.Temp(), addr, masm.Imm(2)) }

// lookCloser is the slow path of a check.
func (e *emitter) lookCloser(v *ir.Value, good, exit masm.Label) {
	addr, index := v.X.Reg, e.Temp()
	if v.Width != masm.U32 {
		e.findCell(addr)
	}
	e.Branch(masm.HS, index, masm.Imm(int32(e.Cells)), exit)
	for s, extent := range v.Extents {
		e.Op(masm.Add, index, addr, e.Memory.Arg())
		e.Op(masm.Sub, index, index, e.pointer(ir.Stack(s)).Arg())
		e.Op(masm.Sub, index, index, masm.Imm(4*int32(extent.Low)))
		e.Branch(masm.LO, index, masm.Imm(4*int32(extent.High-extent.Low)), exit)
	}
	e.findCell(addr)
	e.Jump(good)
}

// call is a machine call, which the processor's predictor can follow. Beetle's
// return address is then verified, because the program may have changed it.
func (e *emitter) call(v *ir.Value) {
	addr, code := e.Free[0], e.Free[1]
	known := v.X.IsConst() && uint32(v.X.Aux)%4 == 0 && uint32(v.X.Aux)/4 < e.Cells
	switch {
	case known && uint32(v.X.Aux) == e.entry:
		e.Call(e.start)
	case known && e.Entry(uint32(v.X.Aux)) != 0:
		e.Call(e.LabelAt(e.Entry(uint32(v.X.Aux))))
	default:
		e.Move(addr, arg(v.X))
		findEntry(e.Frame, code, addr)
		e.CallReg(code)
	}
	e.Load(masm.U32, addr, e.RP.At(-4))
	e.Branch(masm.NE, addr, masm.Imm(v.Aux), e.LabelAt(e.exits.returned))
}
