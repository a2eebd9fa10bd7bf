package masm

import (
	"fmt"
	"slices"
	"strings"
)

type amd64Text struct{ *text }

var (
	qword = strings.Fields("rax rcx rdx rbx rsp rbp rsi rdi r8 r9 r10 r11 r12 r13 r14 r15")
	dword = strings.Fields("eax ecx edx ebx esp ebp esi edi r8d r9d r10d r11d r12d r13d r14d r15d")
	low   = strings.Fields("al cl dl bl spl bpl sil dil r8b r9b r10b r11b r12b r13b r14b r15b")

	intelRegisters  = map[Width][]string{U8: low, U32: dword, Ptr: qword}
	intelWidths     = map[Width]string{U8: "byte", U16: "word", U32: "dword", S32: "dword", Ptr: "qword"}
	intelConditions = map[Cond]string{EQ: "z", NE: "nz", LT: "l", GE: "nl", GT: "nle", LE: "le", LO: "b", HS: "nb", HI: "nbe", LS: "be"}
	intelOperations = map[Op]string{
		Add: "add", Sub: "sub", And: "and", Or: "or", Xor: "xor", Mul: "imul",
		Shl: "shl", Shr: "shr", Sar: "sar", RotR: "ror", Div: "idiv", UDiv: "div",
	}
)

func intelArg(b Arg) string {
	if b.IsImm() {
		return fmt.Sprintf("%#x", b.Imm)
	}
	return dword[b.Reg]
}

func intelAddress(m Mem) string {
	s := "ptr [" + qword[m.Base]
	if m.Index != NoReg {
		s += []string{"+", "+2*", "+4*", "+8*"}[m.Shift] + qword[m.Index]
	}
	if m.Disp != 0 {
		s += fmt.Sprintf("%+#x", m.Disp)
	}
	return s + "]"
}

func intelMemory(w Width, m Mem) string { return intelWidths[w] + " " + intelAddress(m) }

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func (t amd64Text) move(d Reg, b Arg) {
	if b.Reg != d {
		t.add("mov %s, %s", dword[d], intelArg(b))
	}
}

func (t amd64Text) compare(a Reg, b Arg) {
	if b == Imm(0) {
		t.add("test %s, %[1]s", dword[a])
	} else {
		t.add("cmp %s, %s", dword[a], intelArg(b))
	}
}

func (t amd64Text) jumpIf(condition string) { t.add("j%s %#x", condition, t.target) }

func (t amd64Text) write(s sample) {
	switch d, a, b := s.d, s.a, s.b; s.method {
	case "Move":
		t.move(d, b)
	case "Op":
		t.operation(s)
	case "Negate":
		t.move(d, a.Arg())
		t.add("neg %s", dword[d])
	case "MulHigh":
		if a == rax {
			t.withStandIn(s)
			return
		}
		t.move(rax, b)
		t.add("imul rax, %s", qword[a])
		t.add("shr rax, %#x", s.shift)
		t.add("mov %s, eax", dword[d])
	case "Flag":
		if a == rax || b.Reg == rax {
			t.withStandIn(s)
			return
		}
		t.add("xor eax, eax")
		t.compare(a, b)
		t.add("set%s al", intelConditions[s.c])
		t.write(sample{method: "Negate", d: d, a: rax})
	case "Select":
		t.compare(a, b)
		if d == b.Reg {
			t.add("cmov%s %s, %s", intelConditions[s.c], dword[d], dword[a])
			return
		}
		t.move(d, a.Arg())
		t.add("cmov%s %s, %s", intelConditions[s.c.Not()], dword[d], intelArg(b))
	case "Load":
		name := map[Width]string{U8: "movzx", U16: "movzx", U32: "mov", Ptr: "mov", S32: "movsxd"}[s.w]
		t.add("%s %s, %s", name, either(s.w == Ptr || s.w == S32, qword, dword)[d], intelMemory(s.w, s.m))
	case "Store":
		if !b.IsImm() {
			t.add("mov %s, %s", intelMemory(s.w, s.m), intelRegisters[s.w][b.Reg])
		} else {
			t.add("mov %s, %#x", intelMemory(s.w, s.m), either(s.w == U8, b.Imm&0xFF, b.Imm))
		}
	case "Address":
		if s.m.Base != d || s.m.Index != NoReg || s.m.Disp < -128 || s.m.Disp > 127 {
			t.add("lea %s, %s", qword[d], intelAddress(s.m))
		} else if s.m.Disp != 0 {
			t.add("add %s, %#x", qword[d], s.m.Disp)
		}
	case "LabelAddress":
		t.add("lea %s, ptr [rel %#x]", qword[d], t.target)
	default:
		t.control(s)
	}
}

// withStandIn writes s with the first unused register in place of RAX.
func (t amd64Text) withStandIn(s sample) {
	spares := slices.DeleteFunc([]Reg{rbx, rbp, rsi}, func(r Reg) bool { return r == s.d || r == s.a || r == s.b.Reg })
	spare, d := spares[0], s.d
	for _, r := range []*Reg{&s.d, &s.a, &s.b.Reg} {
		*r = either(*r == rax, spare, *r)
	}
	t.add("push %s", qword[spare])
	t.move(spare, rax.Arg())
	t.write(s)
	t.move(d, s.d.Arg())
	t.add("pop %s", qword[spare])
}

func (t amd64Text) operation(s sample) {
	name, d, a, b := intelOperations[s.op], s.d, s.a, s.b
	divides := s.op == Div || s.op == UDiv
	shifts := (s.op == Shl || s.op == Shr) && !b.IsImm()
	switch {
	case divides && b.Reg == rax, shifts && (b.Reg == rax || d == rax):
		t.withStandIn(s)
	case divides:
		t.move(rax, a.Arg())
		t.add("push rdx")
		t.add("%s", either(s.op == Div, "cdq", "xor edx, edx"))
		t.add("%s %s", name, either(b.Reg == rdx, "dword ptr [rsp]", intelArg(b)))
		t.add("pop rdx")
		t.move(d, rax.Arg())
	case shifts:
		t.move(rax, a.Arg())
		if b.Reg == rcx {
			t.add("%s eax, cl", name)
		} else {
			t.add("xchg %s, rcx", qword[b.Reg])
			t.add("%s eax, cl", name)
			t.add("xchg %s, rcx", qword[b.Reg])
		}
		t.compare(b.Reg, Imm(32))
		t.add("sbb %s, %[1]s", dword[d])
		t.add("and %s, eax", dword[d])
	case s.op == Mul && b.IsImm():
		t.add("imul %s, %s, %#x", dword[d], dword[a], b.Imm)
	case b.Reg == d && a != d:
		if s.op == Sub {
			t.add("neg %s", dword[d])
			name = "add"
		}
		t.add("%s %s, %s", name, dword[d], dword[a])
	case s.op == Add && a != d:
		t.add("lea %s, %s", dword[d], intelAddress(Mem{Base: a, Index: b.Reg, Disp: b.Imm}))
	default:
		t.move(d, a.Arg())
		t.add("%s %s, %s", name, dword[d], intelArg(b))
	}
}

func (t amd64Text) control(s sample) {
	switch a, b, condition := s.a, s.b, intelConditions[s.c]; s.method {
	case "Branch":
		t.compare(a, b)
		t.jumpIf(condition)
	case "BranchBits":
		t.add("test %s, %s", dword[a], intelArg(b))
		t.jumpIf(condition)
	case "BranchPtr":
		t.add("cmp %s, %s", qword[a], qword[b.Reg])
		t.jumpIf(condition)
	case "BranchMem":
		t.add("cmp %s, %s", intelRegisters[s.w][a], intelMemory(s.w, s.m))
		t.jumpIf(condition)
	case "BranchByte":
		t.add("cmp %s, 0x0", intelMemory(U8, s.m))
		t.jumpIf("nz")
	case "BranchOverflow":
		if b.Reg == rax {
			t.add("add eax, %s", dword[a])
		} else {
			t.move(rax, a.Arg())
			t.add("add eax, %s", intelArg(b))
		}
		t.jumpIf(either(s.want, "o", "no"))
	case "Spend":
		t.add("sub %s, %s", dword[s.d], intelArg(b))
		t.jumpIf(either(s.want, "s", "ns"))
	case "Jump":
		t.add("jmp %#x", t.target)
	case "JumpReg":
		t.add("jmp %s", qword[a])
	case "JumpMem":
		t.add("jmp %s", intelMemory(Ptr, s.m))
	case "Call", "CallLeaf":
		t.add("call %#x", t.target)
	case "CallReg":
		t.add("call %s", qword[a])
	case "Return", "ReturnLeaf":
		t.add("ret")
	case "LeafReturnAddress":
		t.add("mov %s, qword ptr [rsp]", qword[s.d])
	case "ResetCalls":
		t.add("mov rsp, %s", intelMemory(Ptr, s.m))
		t.add("lea rax, ptr [rel %#x]", t.target)
		t.add("push rax")
	case "Enter":
		t.add("mov %s, rsp", intelMemory(Ptr, s.m))
	case "Leave":
		t.add("mov rsp, %s", intelMemory(Ptr, s.m))
		t.add("ret")
	}
}
