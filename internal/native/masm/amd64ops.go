package masm

func (x *amd64) Move(d Reg, a Arg) {
	if a.IsImm() {
		x.short(0xB8, d)
		x.imm32(a.Imm)
	} else if d != a.Reg {
		x.regReg(0x8B, d, a.Reg)
	}
}

var (
	amd64Arithmetic = [...]Reg{Add: aluAdd, Sub: aluSub, And: aluAnd, Or: aluOr, Xor: aluXor}
	amd64Shifts     = [...]Reg{Shl: 4, Shr: 5, Sar: 7, RotR: 1}
)

func (x *amd64) Op(op Op, d, a Reg, b Arg) {
	if op.Commutes() && b.Reg == d {
		a, b = d, a.Arg()
	}
	switch {
	case op >= Shl && b.Reg == rax, (op == Shl || op == Shr) && !b.IsImm() && d == rax:
		x.withoutRAX(d, a, b, func(d, a Reg, b Arg) { x.Op(op, d, a, b) })
	case op == Div || op == UDiv:
		x.divide(op, d, a, b.Reg)
	case op >= Shl:
		x.shift(amd64Shifts[op], d, a, b)
	case op == Mul && b.IsImm():
		x.regReg(0x69, d, a)
		x.imm32(b.Imm)
	case op == Mul:
		x.Move(d, a.Arg())
		x.regReg(escape|0xAF, d, b.Reg)
	case op == Add && d != a && b.IsImm():
		x.regMem(0x8D, d, a.At(b.Imm))
	case op == Add && d != a:
		x.regMem(0x8D, d, a.At(0).Plus(b.Reg, 0))
	case b.Reg == d && d != a: // only Sub, which does not commute
		x.Negate(d, d)
		x.alu(aluAdd, d, a.Arg())
	default:
		x.Move(d, a.Arg())
		x.alu(amd64Arithmetic[op], d, b)
	}
}

// withoutRAX lets an operation that works in RAX have it as an operand too, by
// borrowing another register to stand in for it.
func (x *amd64) withoutRAX(d, a Reg, b Arg, emit func(d, a Reg, b Arg)) {
	spare := rbx
	for spare == d || spare == a || spare == b.Reg || spare == rsp {
		spare++
	}
	rename := func(r Reg) Reg {
		if r == rax {
			return spare
		}
		return r
	}
	x.push(spare)
	x.Move(spare, rax.Arg())
	emit(rename(d), rename(a), Arg{rename(b.Reg), b.Imm})
	x.Move(d, rename(d).Arg())
	x.pop(spare)
}

func (x *amd64) shift(kind, d, a Reg, count Arg) {
	if count.IsImm() {
		x.Move(d, a.Arg())
		x.regReg(0xC1, kind, d)
		x.bytes(byte(count.Imm))
		return
	}
	borrowRCX := func() {
		if count.Reg != rcx {
			x.regReg(wide|0x87, rcx, count.Reg)
		}
	}
	x.Move(rax, a.Arg())
	borrowRCX()
	x.regReg(0xD3, kind, rax)
	borrowRCX()
	x.alu(aluCmp, count.Reg, Imm(32))
	x.alu(aluSbb, d, d.Arg())
	x.alu(aluAnd, d, rax.Arg())
}

func (x *amd64) divide(op Op, d, a, b Reg) {
	x.Move(rax, a.Arg())
	x.push(rdx)
	kind := Reg(7)
	if op == Div {
		x.bytes(0x99) // CDQ
	} else {
		kind = 6
		x.alu(aluXor, rdx, rdx.Arg())
	}
	if b == rdx {
		x.regMem(0xF7, kind, rsp.At(0))
	} else {
		x.regReg(0xF7, kind, b)
	}
	x.pop(rdx)
	x.Move(d, rax.Arg())
}

func (x *amd64) Negate(d, a Reg) {
	x.Move(d, a.Arg())
	x.regReg(0xF7, 3, d)
}

func (x *amd64) MulHigh(d, a Reg, m uint32, shift uint8) {
	if a == rax {
		x.withoutRAX(d, a, Imm(0), func(d, a Reg, _ Arg) { x.MulHigh(d, a, m, shift) })
		return
	}
	x.Move(rax, Imm(int32(m)))
	x.regReg(wide|escape|0xAF, rax, a)
	x.regReg(wide|0xC1, amd64Shifts[Shr], rax)
	x.bytes(shift)
	x.regReg(0x8B, d, rax) // even to RAX, to clear its upper half
}

func (x *amd64) compare(a Reg, b Arg) {
	if b == Imm(0) {
		x.regReg(0x85, a, a)
	} else {
		x.alu(aluCmp, a, b)
	}
}

func (x *amd64) Flag(c Cond, d, a Reg, b Arg) {
	if a == rax || b.Reg == rax {
		x.withoutRAX(d, a, b, func(d, a Reg, b Arg) { x.Flag(c, d, a, b) })
		return
	}
	x.alu(aluXor, rax, rax.Arg())
	x.compare(a, b)
	x.regReg(escape|0x90|amd64Conditions[c], 0, rax)
	x.Negate(d, rax)
}

func (x *amd64) Select(c Cond, d, a, b Reg) {
	x.compare(a, b.Arg())
	if d == b {
		c, a, b = c.Not(), b, a
	}
	x.Move(d, a.Arg())
	x.regReg(escape|0x40|amd64Conditions[c.Not()], d, b)
}

func (x *amd64) Load(w Width, d Reg, m Mem) {
	x.regMem([...]opcode{U8: escape | 0xB6, U16: escape | 0xB7, U32: 0x8B, Ptr: wide | 0x8B, S32: wide | 0x63}[w], d, m)
}

func (x *amd64) Store(w Width, m Mem, a Arg) {
	switch {
	case !a.IsImm():
		x.regMem([...]opcode{U8: lowByte | 0x88, U32: 0x89, Ptr: wide | 0x89}[w], a.Reg, m)
	case w == U8:
		x.regMem(0xC6, 0, m)
		x.bytes(byte(a.Imm))
	default: // U32: there are no constant host addresses
		x.regMem(0xC7, 0, m)
		x.imm32(a.Imm)
	}
}

func (x *amd64) Address(d Reg, m Mem) {
	switch {
	case m == d.At(0):
	case m == d.At(m.Disp) && fitsByte(m.Disp): // more processors track an ADD than a LEA for store forwarding
		x.regReg(wide|0x83, aluAdd, d)
		x.bytes(byte(m.Disp))
	default:
		x.regMem(wide|0x8D, d, m)
	}
}

func (x *amd64) LabelAddress(d Reg, l Label) {
	x.opcode(wide|0x8D, d, 0, 0)
	x.bytes(byte(d&7<<3 | rbp))
	x.distanceTo(l)
}

func (x *amd64) Branch(c Cond, a Reg, b Arg, l Label) {
	x.compare(a, b)
	x.jumpIf(amd64Conditions[c], l)
}

func (x *amd64) BranchBits(c Cond, a Reg, b Arg, l Label) {
	if b.IsImm() {
		x.regReg(0xF7, 0, a)
		x.imm32(b.Imm)
	} else {
		x.regReg(0x85, b.Reg, a)
	}
	x.jumpIf(amd64Conditions[c], l)
}

func (x *amd64) BranchPtr(c Cond, a, b Reg, l Label) {
	x.regReg(wide|0x3B, a, b)
	x.jumpIf(amd64Conditions[c], l)
}

func (x *amd64) BranchMem(c Cond, w Width, a Reg, m Mem, l Label) {
	x.regMem([...]opcode{U32: 0x3B, Ptr: wide | 0x3B}[w], a, m)
	x.jumpIf(amd64Conditions[c], l)
}

func (x *amd64) BranchByte(m Mem, l Label) {
	x.regMem(0x80, aluCmp, m)
	x.bytes(0)
	x.jumpIf(amd64Conditions[NE], l)
}

func (x *amd64) jumpIfFlag(flag opcode, want bool, l Label) {
	if !want {
		flag |= 1
	}
	x.jumpIf(flag, l)
}

func (x *amd64) BranchOverflow(want bool, a Reg, b Arg, l Label) {
	if b.Reg == rax {
		a, b = rax, a.Arg()
	}
	x.Move(rax, a.Arg())
	x.alu(aluAdd, rax, b)
	x.jumpIfFlag(overflow, want, l)
}

func (x *amd64) Spend(d Reg, b Arg, want bool, l Label) {
	x.alu(aluSub, d, b)
	x.jumpIfFlag(sign, want, l)
}

func (x *amd64) Jump(l Label) {
	x.bytes(0xE9)
	x.distanceTo(l)
}

func (x *amd64) Call(l Label) {
	x.bytes(0xE8)
	x.distanceTo(l)
}

func (x *amd64) JumpReg(r Reg)           { x.regReg(0xFF, 4, r) }
func (x *amd64) JumpMem(m Mem)           { x.regMem(0xFF, 4, m) }
func (x *amd64) CallReg(r Reg)           { x.regReg(0xFF, 2, r) }
func (x *amd64) Return()                 { x.bytes(0xC3) }
func (x *amd64) CallLeaf(l Label)        { x.Call(l) }
func (x *amd64) ReturnLeaf()             { x.Return() }
func (x *amd64) LeafReturnAddress(d Reg) { x.Load(Ptr, d, rsp.At(0)) }
func (x *amd64) Enter(saved Mem)         { x.Store(Ptr, saved, rsp.Arg()) }

func (x *amd64) ResetCalls(top Mem, bottom Label) {
	x.Load(Ptr, rsp, top)
	x.LabelAddress(rax, bottom)
	x.push(rax)
}

func (x *amd64) RestoreCalls(saved Mem) { x.Load(Ptr, rsp, saved) }

func (x *amd64) Leave(saved Mem) {
	x.Load(Ptr, rsp, saved)
	x.Return()
}
