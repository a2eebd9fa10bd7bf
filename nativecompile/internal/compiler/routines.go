package compiler

import (
	"cmp"
	"math"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/nativecompile/internal/flow"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
)

// callCycles are those of a LIB and the NEXT after it.
const callCycles = 2

// routine lifts a LIB that calls a built-in routine, whose number is both the top
// item and in.Operand. Mixed-precision arithmetic and most work on floats are inlined.
func (p *path) routine(in *codecache.Instr) {
	operand := func(n int) *ir.Value { return p.peek(data, 1+n) }
	var results []*ir.Value
	switch in.Operand {
	case routines.UMStar:
		results = p.halves(p.wide(masm.UProduct, operand(1), operand(0)))
	case routines.MStar:
		results = p.halves(p.wide(masm.Product, operand(1), operand(0)))
	case routines.UMSlashMod:
		low, high, u := operand(2), operand(1), operand(0)
		p.guard(in, high, masm.HS, u)
		quotient := p.wide(masm.LowHalf, p.wide(masm.UQuotient, p.wide(masm.Pair, low, high), u), nil)
		results = []*ir.Value{p.op(ir.Sub, low, p.op(ir.Mul, quotient, u)), quotient}
	case routines.SMSlashRem, routines.FMSlashMod:
		results = p.divideWide(in, p.wide(masm.Pair, operand(2), operand(1)), operand(0))
	case routines.StarSlashMod:
		results = p.divideWide(in, p.wide(masm.Product, operand(2), operand(1)), operand(0))
	case routines.StarSlash:
		results = p.divideWide(in, p.wide(masm.Product, operand(2), operand(1)), operand(0))[1:]
	default:
		if !flow.InLine(in.Operand) {
			p.callOut(in)
			return
		}
		results = p.floatRoutine(in)
	}
	p.drop(data, 1+routines.Quick(in.Operand).In)
	p.push(data, results...)
}

func (p *path) wide(op masm.WideOp, x, y *ir.Value) *ir.Value {
	return p.add(ir.Value{Op: ir.Wide, Aux: int32(op), X: x, Y: y})
}

func (p *path) halves(x *ir.Value) []*ir.Value {
	return []*ir.Value{p.wide(masm.LowHalf, x, nil), p.wide(masm.HighHalf, x, nil)}
}

// divideWide returns the remainder and the quotient. It deoptimises on a divisor
// of 0 or -1, and on overflow.
func (p *path) divideWide(in *codecache.Instr, d, n *ir.Value) []*ir.Value {
	zero, one, signBit := p.f.Const(0), p.f.Const(1), p.f.Const(31)
	p.guard(in, p.op(ir.Add, n, one), masm.LS, one)
	low := p.wide(masm.LowHalf, d, nil)
	halves := p.halves(p.wide(masm.Quotient, d, n))
	quotient := halves[0]
	p.guard(in, halves[1], masm.NE, p.op(ir.Sar, quotient, signBit))
	remainder := p.op(ir.Sub, low, p.op(ir.Mul, quotient, n))
	if in.Operand == routines.SMSlashRem {
		return []*ir.Value{remainder, quotient}
	}
	p.guard(in, quotient, masm.EQ, p.f.Const(math.MinInt32))
	inexact := p.add(ir.Value{Op: ir.Flag, Cond: masm.NE, X: remainder, Y: zero})
	down := p.op(ir.And, inexact, p.op(ir.Sar, p.op(ir.Xor, remainder, n), signBit))
	return []*ir.Value{p.op(ir.Add, remainder, p.op(ir.And, n, down)), p.op(ir.Add, quotient, down)}
}

// callOut has Go call the routine, with both stacks in memory.
func (p *path) callOut(in *codecache.Instr) {
	r := routines.Quick(in.Operand)
	p.spillExcept(func(resident) bool { return false })
	exit := p.exitBefore(in)
	p.drop(data, 1+r.In)
	p.drop(data, -r.Out)
	p.add(ir.Value{Op: ir.CallOut, Aux: int32(in.Operand), Slot: p.slot(data, 0), Exit: exit})
}

// callOut leaves as an exit does, but keeps the machine's call stack. The code after
// it expects the stack registers and the fuel as they were before the exit, so
// resuming undoes those updates, and refunds the LIB and NEXT that Go has charged.
func (e *emitter) callOut(v *ir.Value) {
	resume := e.NewLabel()
	e.restoreMachine(v.Exit)
	e.Move(e.Free[0], masm.Imm(int32(v.Exit.EP)))
	e.Move(e.Free[1], masm.Imm(int32(v.Exit.A)))
	e.LabelAddress(e.Free[2], resume)
	e.Jump(e.LabelAt(cmp.Or(e.exits.routines[uint32(v.Aux)], e.exits.callOut)))
	e.Bind(resume)
	e.moveStack(ir.Slot{Stack: data, Index: -v.Slot.Index})
	e.moveStack(ir.Slot{Stack: returns, Index: -v.Exit.Depths[returns]})
	e.Op(masm.Add, e.Fuel, e.Fuel, masm.Imm(int32(v.Exit.Cycles+callCycles)))
}
