package masm

func (r *arm64) Move(d Reg, a Arg) {
	if a.IsImm() {
		r.constant(d, a.Imm)
	} else if d != a.Reg {
		r.three(orrReg, d, zero, a.Reg)
	}
}

var arm64Operations = [...]uint32{
	And: andReg, Or: orrReg, Xor: 0x4A000000, Mul: 0x1B007C00, Shl: 0x1AC02000, Shr: 0x1AC02400, Div: 0x1AC00C00, UDiv: 0x1AC00800,
}

func (r *arm64) Op(op Op, d, a Reg, b Arg) {
	n := uint32(b.Imm)
	switch {
	case op == Add:
		r.add(0, d, a, b)
	case op == Sub:
		r.add(subtract, d, a, b)
	case op == Sar:
		r.three(sbfm|31<<10, d, a, Reg(n))
	case op == RotR:
		r.three(extr|n<<10, d, a, a)
	case op == Shl && b.IsImm():
		r.three(ubfm|(31-n)<<10, d, a, Reg(-n%32))
	case op == Shr && b.IsImm():
		r.three(ubfm|31<<10, d, a, Reg(n))
	case op == Shl || op == Shr:
		r.three(arm64Operations[op], valueReg, a, b.Reg)
		r.compare(b.Reg, Imm(32))
		r.three(csel|arm64Conditions[LO]<<12, d, valueReg, zero)
	default:
		r.three(arm64Operations[op], d, a, r.inRegister(b))
	}
}

func (r *arm64) Negate(d, a Reg) { r.three(addReg|subtract, d, zero, a) }

func (r *arm64) MulHigh(d, a Reg, m uint32, shift uint8) {
	r.three(umull, valueReg, a, r.inRegister(Imm(int32(m))))
	r.three(lsr64, valueReg, valueReg, Reg(shift))
	r.Move(d, valueReg.Arg())
}

func (r *arm64) compare(a Reg, b Arg) { r.add(subtract|setFlags, zero, a, b) }

func (r *arm64) Flag(c Cond, d, a Reg, b Arg) {
	r.compare(a, b)
	r.three(csinv|arm64Conditions[c.Not()]<<12, d, zero, zero)
}

func (r *arm64) Select(c Cond, d, a, b Reg) {
	r.compare(a, b.Arg())
	r.three(csel|arm64Conditions[c]<<12, d, a, b)
}

func (r *arm64) Load(w Width, d Reg, m Mem) {
	r.access([...]uint32{U8: 0x38400000, U16: 0x78400000, U32: 0xB8400000, Ptr: 0xF8400000, S32: 0xB8800000}[w], d, m)
}

func (r *arm64) Store(w Width, m Mem, a Arg) {
	r.access([...]uint32{U8: 0x38000000, U32: 0xB8000000, Ptr: 0xF8000000}[w], r.inRegister(a), m)
}

func (r *arm64) Address(d Reg, m Mem) {
	switch {
	case m == d.At(0):
	case m.Index == NoReg:
		r.displace(d, m.Base, m.Disp)
	default:
		if m.Disp != 0 {
			r.displace(placeReg, m.Base, m.Disp)
			m.Base = placeReg
		}
		r.three(x64|addReg|uint32(m.Shift)<<10, d, m.Base, m.Index)
	}
}

func (r *arm64) LabelAddress(d Reg, l Label) { r.toLabel(adr|uint32(d), l) }

func (r *arm64) Branch(c Cond, a Reg, b Arg, l Label) {
	r.compare(a, b)
	r.jumpIf(arm64Conditions[c], l)
}

func (r *arm64) BranchBits(c Cond, a Reg, b Arg, l Label) {
	r.three(andsReg, zero, a, r.inRegister(b))
	r.jumpIf(arm64Conditions[c], l)
}

func (r *arm64) BranchPtr(c Cond, a, b Reg, l Label) {
	r.add(x64|subtract|setFlags, zero, a, b.Arg())
	r.jumpIf(arm64Conditions[c], l)
}

func (r *arm64) BranchMem(c Cond, w Width, a Reg, m Mem, l Label) {
	if r.Load(w, valueReg, m); w == Ptr {
		r.BranchPtr(c, a, valueReg, l)
	} else {
		r.Branch(c, a, valueReg.Arg(), l)
	}
}

func (r *arm64) BranchByte(m Mem, l Label) {
	r.Load(U8, valueReg, m)
	r.Branch(NE, valueReg, Imm(0), l)
}

func (r *arm64) jumpIfFlag(flag uint32, want bool, l Label) {
	if !want {
		flag |= 1
	}
	r.jumpIf(flag, l)
}

func (r *arm64) BranchOverflow(want bool, a Reg, b Arg, l Label) {
	r.add(setFlags, zero, a, b)
	r.jumpIfFlag(overflowed, want, l)
}

func (r *arm64) Spend(d Reg, b Arg, want bool, l Label) {
	r.add(subtract|setFlags, d, d, b)
	r.jumpIfFlag(minus, want, l)
}

func (r *arm64) Jump(l Label)       { r.toLabel(branch, l) }
func (r *arm64) JumpReg(target Reg) { r.three(0xD61F0000, 0, target, 0) }

func (r *arm64) JumpMem(m Mem) {
	r.Load(Ptr, valueReg, m)
	r.JumpReg(valueReg)
}

// pushValue pushes valueReg, keeping the stack aligned to 16 bytes.
func (r *arm64) pushValue() { r.three(0xF81F0C00, valueReg, stack, 0) }

// The caller pushes the return address, because Beetle code can be entered at
// any cell and so has no prologue. BL still tells the predictor of it.
func (r *arm64) pushReturnAddress() {
	r.word(adr | 3<<5 | uint32(valueReg))
	r.pushValue()
}

func (r *arm64) Call(l Label) {
	r.pushReturnAddress()
	r.CallLeaf(l)
}

func (r *arm64) CallReg(target Reg) {
	r.pushReturnAddress()
	r.three(0xD63F0000, 0, target, 0)
}

func (r *arm64) Return() {
	r.three(0xF8410400, link, stack, 0) // pop
	r.ReturnLeaf()
}

func (r *arm64) CallLeaf(l Label)        { r.toLabel(branchLink, l) }
func (r *arm64) ReturnLeaf()             { r.three(0xD65F0000, 0, link, 0) }
func (r *arm64) LeafReturnAddress(d Reg) { r.Address(d, link.At(0)) }

func (r *arm64) loadStackPointer(m Mem) {
	r.Load(Ptr, valueReg, m)
	r.displace(stack, valueReg, 0)
}

func (r *arm64) ResetCalls(top Mem, bottom Label) {
	r.loadStackPointer(top)
	r.LabelAddress(valueReg, bottom)
	r.pushValue()
}

func (r *arm64) RestoreCalls(saved Mem) { r.loadStackPointer(saved) }

func (r *arm64) Enter(saved Mem) {
	r.displace(valueReg, stack, 0)
	r.Store(Ptr, saved, valueReg.Arg())
	saved.Disp += 8
	r.Store(Ptr, saved, link.Arg())
}

func (r *arm64) Leave(saved Mem) {
	r.loadStackPointer(saved)
	saved.Disp += 8
	r.Load(Ptr, link, saved)
	r.ReturnLeaf()
}
