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
	case ir.Guard:
		e.Branch(v.Cond, v.X.Reg, arg(v.Y), e.exitLabel(v.Exit))
	case ir.CheckStack:
		e.checkStack(v)
	case ir.MoveStack:
		e.moveStack(v.Slot)
	case ir.Spend:
		if v.Exit == nil {
			e.Op(masm.Sub, e.Fuel, e.Fuel, masm.Imm(v.Aux))
		} else {
			e.Spend(e.Fuel, masm.Imm(v.Aux), true, e.exitLabel(v.Exit))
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
// register itself is known to be, so an end that lies at it needs no test.
func (e *emitter) checkStack(v *ir.Value) {
	s, temp := v.Slot.Stack, e.Temp()
	low, high, reach := jit.SPMin, jit.SPMax, core.StackReach/4
	if s == ir.Returns {
		low, high, reach = jit.RPMin, jit.RPMax, 0
	}
	if extent := v.Extents[s]; extent.Low < 0 {
		e.Address(temp, e.slot(ir.Slot{Stack: s, Index: extent.Low}))
		e.BranchMem(masm.LO, masm.Ptr, temp, e.Slot(low), e.exitLabel(v.Exit))
	}
	if extent := v.Extents[s]; extent.High > 0 {
		e.Address(temp, e.slot(ir.Slot{Stack: s, Index: extent.High - reach}))
		e.BranchMem(masm.HI, masm.Ptr, temp, e.Slot(high), e.exitLabel(v.Exit))
	}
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
	findCell := func() { e.Op(masm.Shr, index, addr, masm.Imm(2)) }
	if v.Needs&ir.InRange != 0 {
		closer, good := e.NewLabel(), e.NewLabel()
		if isCell {
			e.Op(masm.RotR, index, addr, masm.Imm(2))
			e.BranchMem(masm.HS, masm.U32, index, e.Slot(SlotDataCells), closer)
		} else {
			e.BranchMem(masm.HS, masm.U32, addr, e.Slot(SlotDataLimit), closer)
		}
		e.Bind(good)
		e.later = append(e.later, func() {
			e.Bind(closer)
			if !isCell {
				findCell()
			}
			e.Branch(masm.HS, index, masm.Imm(int32(e.Cells)), exit)
			for s, extent := range v.Extents {
				e.Op(masm.Add, index, addr, e.Memory.Arg())
				e.Op(masm.Sub, index, index, e.pointer(ir.Stack(s)).Arg())
				e.Op(masm.Sub, index, index, masm.Imm(4*int32(extent.Low)))
				e.Branch(masm.LO, index, masm.Imm(4*int32(extent.High-extent.Low)), exit)
			}
			findCell()
			e.Jump(good)
		})
	}
	if v.Needs&ir.Untranslated != 0 {
		if !isCell || v.Needs&ir.InRange == 0 {
			findCell()
		}
		e.BranchByte(e.Marks.Plus(index, 0), exit)
	}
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
	elsewhere := e.LabelAt(e.exits.returned)
	e.Load(masm.U32, addr, e.RP.At(-4))
	e.Branch(masm.NE, addr, masm.Imm(v.Aux), elsewhere)
	e.Branch(masm.LT, e.Fuel, masm.Imm(0), elsewhere)
}
