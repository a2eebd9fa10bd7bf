package compiler

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
)

const data, returns = ir.Data, ir.Returns

// PICK and ROLL with a constant count up to this only rename items.
const maxStaticDepth = 8

var (
	constants = map[isa.Opcode]int32{isa.Zero: 0, isa.One: 1, isa.MinusOne: -1, isa.Cell: 4, isa.MinusCell: -4}

	dyadics = map[isa.Opcode]ir.Op{
		isa.Plus: ir.Add, isa.Minus: ir.Sub, isa.Star: ir.Mul, isa.And: ir.And, isa.Or: ir.Or, isa.Xor: ir.Xor,
		isa.LShift: ir.Shl, isa.RShift: ir.Shr,
	}

	monadics = map[isa.Opcode]struct {
		op       ir.Op
		constant int32
	}{
		isa.OnePlus: {ir.Add, 1}, isa.OneMinus: {ir.Add, -1}, isa.CellPlus: {ir.Add, 4}, isa.CellMinus: {ir.Add, -4},
		isa.TwoSlash: {ir.Sar, 1}, isa.Cells: {ir.Shl, 2}, isa.Invert: {ir.Xor, -1}, isa.OneLShift: {ir.Shl, 1}, isa.OneRShift: {ir.Shr, 1},
	}

	comparisons = map[isa.Opcode]masm.Cond{
		isa.Less: masm.LT, isa.Greater: masm.GT, isa.Equal: masm.EQ, isa.NotEqual: masm.NE, isa.ULess: masm.LO, isa.UGreater: masm.HI,
		isa.ZeroLess: masm.LT, isa.ZeroGreater: masm.GT, isa.ZeroEqual: masm.EQ, isa.ZeroNotEqual: masm.NE,
	}
)

// instruction lifts any instruction that does not transfer control.
func (p *path) instruction(in *codecache.Instr) {
	switch in.Op {
	case isa.Next:
	case isa.Dup:
		p.push(data, p.peek(data, 0))
	case isa.Over:
		p.push(data, p.peek(data, 1))
	case isa.Drop:
		p.drop(data, 1)
	case isa.Swap:
		p.roll(1)
	case isa.Rot:
		p.roll(2)
	case isa.MinusRot:
		p.roll(2)
		p.roll(2)
	case isa.Tuck:
		p.roll(1)
		p.push(data, p.peek(data, 1))
	case isa.Nip:
		top := p.pop(data)
		p.set(p.slot(data, 0), top)
	case isa.Pick, isa.Roll:
		p.reachDown(in)
	case isa.ToR:
		p.push(returns, p.pop(data))
	case isa.RFrom:
		p.push(data, p.pop(returns))
	case isa.RFetch:
		p.push(data, p.peek(returns, 0))
	case isa.J:
		p.push(data, p.peek(returns, 2))
	case isa.Do:
		index, limit := p.pop(data), p.pop(data)
		p.push(returns, limit, index)
	case isa.Unloop:
		p.drop(returns, 2)
	case isa.SPFetch:
		p.push(data, p.slotAddress(p.slot(data, 0)))
	case isa.RPFetch:
		p.push(data, p.slotAddress(p.slot(returns, 0)))
	case isa.Literal:
		p.push(data, p.f.Const(int32(in.Operand)))
	case isa.Fetch, isa.CFetch, isa.Store, isa.CStore, isa.PlusStore:
		p.access(in)
	case isa.Slash, isa.Mod, isa.SlashMod, isa.USlashMod, isa.SSlashRem:
		p.divide(in)
	case isa.Lib:
		p.routine(in)
	default:
		p.push(data, p.arithmetic(in.Op))
	}
}

func (p *path) arithmetic(op isa.Opcode) *ir.Value {
	if x, found := constants[op]; found {
		return p.f.Const(x)
	}
	top, zero := p.pop(data), p.f.Const(0)
	if m, found := monadics[op]; found {
		return p.op(m.op, top, p.f.Const(m.constant))
	}
	if d, found := dyadics[op]; found {
		return p.op(d, p.pop(data), top)
	}
	switch op {
	case isa.SwapMinus:
		return p.op(ir.Sub, top, p.pop(data))
	case isa.Negate:
		return p.op(ir.Sub, zero, top)
	case isa.Abs:
		return p.add(ir.Value{Op: ir.Select, Cond: masm.GT, X: top, Y: p.op(ir.Sub, zero, top)})
	case isa.Max:
		return p.add(ir.Value{Op: ir.Select, Cond: masm.GT, X: p.pop(data), Y: top})
	case isa.Min:
		return p.add(ir.Value{Op: ir.Select, Cond: masm.LT, X: p.pop(data), Y: top})
	case isa.ZeroLess, isa.ZeroGreater, isa.ZeroEqual, isa.ZeroNotEqual:
		return p.add(ir.Value{Op: ir.Flag, Cond: comparisons[op], X: top, Y: zero})
	}
	return p.add(ir.Value{Op: ir.Flag, Cond: comparisons[op], X: p.pop(data), Y: top})
}

// op keeps track of addresses within a stack, so that an item reached through
// SP@ or RP@ can stay in its register.
func (p *path) op(op ir.Op, x, y *ir.Value) *ir.Value {
	if op == ir.Add && x.IsConst() {
		x, y = y, x
	}
	if op == ir.Add && p.isSlotAddress(x) && y.IsConst() && y.Aux%4 == 0 && y.Aux >= 0 && y.Aux <= 4*4*maxStaticDepth {
		return p.slotAddress(ir.Slot{Stack: x.Slot.Stack, Index: x.Slot.Index + int(y.Aux/4)})
	}
	return p.add(ir.Value{Op: op, X: x, Y: y})
}

func (p *path) slotAddress(slot ir.Slot) *ir.Value {
	return p.add(ir.Value{Op: ir.SlotAddress, Slot: slot, Extents: p.extents})
}

func (p *path) isSlotAddress(v *ir.Value) bool {
	return v.Op == ir.SlotAddress && v.Extents[v.Slot.Stack] == p.extents[v.Slot.Stack]
}

func (p *path) roll(n int) {
	deepest := p.peek(data, n)
	for ; n > 0; n-- {
		p.set(p.slot(data, n), p.peek(data, n-1))
	}
	p.set(p.slot(data, 0), deepest)
}

func (p *path) guard(in *codecache.Instr, x *ir.Value, c masm.Cond, y *ir.Value) {
	p.add(ir.Value{Op: ir.Guard, Cond: c, X: x, Y: y, Exit: p.exitBefore(in)})
}

// reachDown is PICK and ROLL.
func (p *path) reachDown(in *codecache.Instr) {
	count := p.peek(data, 0)
	switch static := count.IsConst() && uint32(count.Aux) <= maxStaticDepth; {
	case static && in.Op == isa.Pick:
		p.set(p.slot(data, 0), p.peek(data, 1+int(count.Aux)))
	case static:
		p.drop(data, 1)
		p.roll(int(count.Aux))
	case in.Op == isa.Pick:
		for i := range p.residents {
			p.writeBack(&p.residents[i])
		}
		p.set(p.slot(data, 0), p.add(ir.Value{Op: ir.Pick, X: count, Slot: p.slot(data, 0), Exit: p.exitBefore(in)}))
	default:
		p.guard(in, count, masm.EQ, count) // always deoptimises
		p.drop(data, 1)
	}
}

func (p *path) divide(in *codecache.Instr) {
	y, x, op := p.peek(data, 0), p.peek(data, 1), ir.FloorDiv
	if in.Op == isa.USlashMod {
		op = ir.UDiv
		p.guard(in, y, masm.EQ, p.f.Const(0))
	} else { // -1 too, because amd64 traps on -2³¹ ÷ -1
		p.guard(in, p.op(ir.Add, y, p.f.Const(1)), masm.LS, p.f.Const(1))
	}
	if in.Op == isa.SSlashRem {
		op = ir.Div
	}
	p.drop(data, 2)
	quotient := p.op(op, x, y)
	if in.Op != isa.Slash {
		p.push(data, p.op(ir.Sub, x, p.op(ir.Mul, quotient, y)))
	}
	if in.Op != isa.Mod {
		p.push(data, quotient)
	}
}

// check returns the top item, once it is known to be a good address.
func (p *path) check(in *codecache.Instr, width masm.Width, needs ir.Needs) *ir.Value {
	addr := p.peek(data, 0)
	p.add(ir.Value{Op: ir.Check, X: addr, Width: width, Needs: needs, Extents: p.extents, Exit: p.exitBefore(in)})
	return addr
}

func (p *path) load(width masm.Width, addr *ir.Value) *ir.Value {
	return p.add(ir.Value{Op: ir.Load, X: addr, Width: width, Extents: p.extents})
}

func (p *path) access(in *codecache.Instr) {
	width, reads := masm.U32, in.Op == isa.Fetch || in.Op == isa.CFetch
	if in.Op == isa.CFetch || in.Op == isa.CStore {
		width = masm.U8
	}
	// If the address is that of a stack item under the instruction's own operands, use
	// the item directly, so that it can stay in a register.
	if addr := p.peek(data, 0); width == masm.U32 && p.isSlotAddress(addr) && p.outlives(addr.Slot, in.Op) {
		p.drop(data, 1)
		switch in.Op {
		case isa.Fetch:
			p.push(data, p.get(addr.Slot))
		case isa.Store:
			p.set(addr.Slot, p.pop(data))
		default:
			p.set(addr.Slot, p.op(ir.Add, p.get(addr.Slot), p.pop(data)))
		}
		return
	}
	if reads {
		p.set(p.slot(data, 0), p.load(width, p.check(in, width, ir.InRange)))
		return
	}
	addr := p.check(in, width, ir.InRange|ir.Untranslated)
	p.drop(data, 1)
	x := p.pop(data)
	if in.Op == isa.PlusStore {
		x = p.op(ir.Add, p.load(width, addr), x)
	}
	p.add(ir.Value{Op: ir.Store, X: addr, Y: x, Width: width})
}

func (p *path) outlives(slot ir.Slot, op isa.Opcode) bool {
	info, _ := op.Info()
	return slot.Stack == returns && slot.Index >= p.depths[returns] || slot.Stack == data && slot.Index >= p.depths[data]+info.In
}
