package masm

import (
	"fmt"
	"strconv"
)

type arm64Text struct{ *text }

var (
	gnuConditions = map[Cond]string{EQ: "eq", NE: "ne", LT: "lt", GE: "ge", GT: "gt", LE: "le", LO: "cc", HS: "cs", HI: "hi", LS: "ls"}
	gnuOperations = map[Op]string{
		And: "and", Or: "orr", Xor: "eor", Mul: "mul", Shl: "lsl", Shr: "lsr", Sar: "asr", RotR: "ror", Div: "sdiv", UDiv: "udiv",
	}
	widthBytes = map[Width]int32{U8: 1, U16: 2, U32: 4, S32: 4, Ptr: 8}
)

func wName(r Reg) string { return "w" + strconv.Itoa(int(r)) }
func xName(r Reg) string { return "x" + strconv.Itoa(int(r)) }

func (t arm64Text) constant(d string, k int32) {
	switch v := uint32(k); {
	case v == 0xFFFF0000: // which has another encoding, to which the name MOV belongs
		t.add("movn %s, #0xffff", d)
	case k >= -65536 && k <= 65535, k%65536 == 0:
		t.add("mov %s, #%#x", d, v)
	default:
		t.add("mov %s, #%#x", d, v%65536)
		t.add("movk %s, #%#x, lsl #16", d, v/65536)
	}
}

func (t arm64Text) operand(b Arg) string {
	switch {
	case !b.IsImm():
		return wName(b.Reg)
	case b.Imm == 0:
		return "wzr"
	}
	t.constant("w16", b.Imm)
	return "w16"
}

// arithmetic writes name, or its opposite for a small negative constant.
func (t arm64Text) arithmetic(name, opposite, registers string, b Arg) {
	switch {
	case !b.IsImm() || b.Imm < -4095 || b.Imm > 4095:
		t.add("%s %s, %s", name, registers, t.operand(b))
	case b.Imm < 0:
		t.add("%s %s, #%#x", opposite, registers, -b.Imm)
	default:
		t.add("%s %s, #%#x", name, registers, b.Imm)
	}
}

func (t arm64Text) compare(a Reg, b Arg) { t.arithmetic("cmp", "cmn", wName(a), b) }

func (t arm64Text) address(d Reg, m Mem) {
	switch {
	case m.Index != NoReg:
		t.add("add %s, %s, %s%s", xName(d), t.base(m), xName(m.Index), either(m.Shift == 0, "", fmt.Sprintf(", lsl #%d", m.Shift)))
	case m.Disp < -4095 || m.Disp > 4095:
		t.constant("w17", m.Disp)
		t.add("add %s, %s, w17, sxtw", xName(d), xName(m.Base))
	case m.Disp != 0 || d != m.Base:
		t.arithmetic("add", "sub", xName(d)+", "+xName(m.Base), Imm(m.Disp))
	}
}

// base returns a register that holds m without its index.
func (t arm64Text) base(m Mem) string {
	if m.Disp == 0 {
		return xName(m.Base)
	}
	t.address(17, m.Base.At(m.Disp))
	return "x17"
}

// access writes a load, if verb is "ld", or a store.
func (t arm64Text) access(verb string, w Width, register string, m Mem) {
	suffix, size := map[Width]string{U8: "b", U16: "h", S32: "sw"}[w], widthBytes[w]
	var place string
	switch indexed := m.Index != NoReg; {
	case indexed && m.Shift == 0:
		place = t.base(m) + "," + xName(m.Index)
	case indexed && 1<<m.Shift == size:
		place = fmt.Sprintf("%s,%s,lsl #%d", t.base(m), xName(m.Index), m.Shift)
	case !indexed && m.Disp == 0:
		place = xName(m.Base)
	case !indexed && m.Disp > 0 && m.Disp%size == 0 && m.Disp/size <= 4095:
		place = fmt.Sprintf("%s,#%d", xName(m.Base), m.Disp)
	case !indexed && m.Disp >= -256 && m.Disp <= 255:
		verb, place = verb+"u", fmt.Sprintf("%s,#%d", xName(m.Base), m.Disp)
	default:
		t.address(17, m)
		place = "x17"
	}
	t.add("%sr%s %s, [%s]", verb, suffix, register, place)
}

func (t arm64Text) load(w Width, d Reg, m Mem) {
	t.access("ld", w, either(w == Ptr || w == S32, xName(d), wName(d)), m)
}

func (t arm64Text) write(s sample) {
	switch d, a, b := wName(s.d), wName(s.a), s.b; s.method {
	case "Move":
		if b.IsImm() {
			t.constant(d, b.Imm)
		} else if b.Reg != s.d {
			t.add("mov %s, %s", d, wName(b.Reg))
		}
	case "Op":
		t.operation(s.op, d, a, b)
	case "Negate":
		t.add("neg %s, %s", d, a)
	case "MulHigh":
		t.add("umull x16, %s, %s", a, t.operand(b))
		t.add("lsr x16, x16, #%d", s.shift)
		t.add("mov %s, w16", d)
	case "Flag":
		t.compare(s.a, b)
		t.add("csetm %s, %s", d, gnuConditions[s.c])
	case "Select":
		t.compare(s.a, b)
		t.add("csel %s, %s, %s, %s", d, a, wName(b.Reg), gnuConditions[s.c])
	case "Load":
		t.load(s.w, s.d, s.m)
	case "Store":
		t.access("st", s.w, either(s.w == Ptr, xName(b.Reg), t.operand(b)), s.m)
	case "Address":
		t.address(s.d, s.m)
	case "LabelAddress":
		t.add("adr %s, %#x", xName(s.d), t.target)
	default:
		t.control(s)
	}
}

func (t arm64Text) operation(op Op, d, a string, b Arg) {
	shifts := op == Shl || op == Shr || op == Sar || op == RotR
	switch name := gnuOperations[op]; {
	case op == Add:
		t.arithmetic("add", "sub", d+", "+a, b)
	case op == Sub:
		t.arithmetic("sub", "add", d+", "+a, b)
	case op == Shl && b == Imm(0): // one encoding, with two names
		t.add("lsr %s, %s, #0", d, a)
	case shifts && b.IsImm():
		t.add("%s %s, %s, #%d", name, d, a, b.Imm)
	case shifts:
		t.add("%s w16, %s, %s", name, a, wName(b.Reg))
		t.compare(b.Reg, Imm(32))
		t.add("csel %s, w16, wzr, cc", d)
	default:
		t.add("%s %s, %s, %s", name, d, a, t.operand(b))
	}
}

// ahead returns the offset that lies n instructions after the next.
func (t arm64Text) ahead(n int) int { return t.origin + 4*(len(t.lines)+n) }

func (t arm64Text) jumpIf(condition, opposite string) {
	if t.outside {
		t.add("b.%s %#x", opposite, t.ahead(2))
		t.add("b %#x", t.target)
	} else {
		t.add("b.%s %#x", condition, t.target)
	}
}

func (t arm64Text) push(address int) {
	t.add("adr x16, %#x", address)
	t.add("str x16, [sp,#-16]!")
}

func (t arm64Text) control(s sample) {
	condition, opposite := gnuConditions[s.c], gnuConditions[s.c.Not()]
	secondHalf := Mem{s.m.Base, s.m.Index, s.m.Shift, s.m.Disp + 8}
	switch a, b := s.a, s.b; s.method {
	case "Branch":
		t.compare(a, b)
		t.jumpIf(condition, opposite)
	case "BranchBits":
		t.add("tst %s, %s", wName(a), t.operand(b))
		t.jumpIf(condition, opposite)
	case "BranchPtr":
		t.add("cmp %s, %s", xName(a), xName(b.Reg))
		t.jumpIf(condition, opposite)
	case "BranchMem":
		name := either(s.w == Ptr, xName, wName)
		t.load(s.w, 16, s.m)
		t.add("cmp %s, %s", name(a), name(16))
		t.jumpIf(condition, opposite)
	case "BranchByte":
		t.load(U8, 16, s.m)
		t.compare(16, Imm(0))
		t.jumpIf("ne", "eq")
	case "BranchOverflow":
		t.arithmetic("cmn", "cmp", wName(a), b)
		t.jumpIf(either(s.want, "vs", "vc"), either(s.want, "vc", "vs"))
	case "Spend":
		t.arithmetic("subs", "adds", wName(s.d)+", "+wName(s.d), b)
		t.jumpIf(either(s.want, "mi", "pl"), either(s.want, "pl", "mi"))
	case "Jump":
		t.add("b %#x", t.target)
	case "JumpReg":
		t.add("br %s", xName(a))
	case "JumpMem":
		t.load(Ptr, 16, s.m)
		t.add("br x16")
	case "Call":
		t.push(t.ahead(3))
		t.add("bl %#x", t.target)
	case "CallReg":
		t.push(t.ahead(3))
		t.add("blr %s", xName(a))
	case "Return":
		t.add("ldr x30, [sp],#16")
		t.add("ret")
	case "CallLeaf":
		t.add("bl %#x", t.target)
	case "ReturnLeaf":
		t.add("ret")
	case "LeafReturnAddress":
		t.address(s.d, Reg(30).At(0))
	case "ResetCalls":
		t.load(Ptr, 16, s.m)
		t.add("mov sp, x16")
		t.push(t.target)
	case "Enter":
		t.add("mov x16, sp")
		t.access("st", Ptr, "x16", s.m)
		t.access("st", Ptr, "x30", secondHalf)
	case "Leave":
		t.load(Ptr, 16, s.m)
		t.add("mov sp, x16")
		t.load(Ptr, 30, secondHalf)
		t.add("ret")
	}
}
