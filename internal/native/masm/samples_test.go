package masm

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// A sample is one call of an Assembler's method. The same samples are listed
// for both targets, and run on the host's.
type sample struct {
	method string
	op     Op
	c      Cond
	w      Width
	want   bool
	shift  uint8
	d, a   Reg
	b      Arg
	m      Mem
}

func (s sample) String() string {
	return fmt.Sprintf("%s{op %d, cond %v, width %d, want %t, shift %d, d %d, a %d, b %v, m %v}",
		s.method, s.op, s.c, s.w, s.want, s.shift, s.d, s.a, s.b, s.m)
}

// Each side of every boundary at which either target changes its encoding.
var (
	constants = []int32{
		0, 1, -1, 32, 127, 128, -128, -129, 255, 256, 4095, 4096, -4095, -4096, 65535, 65536, 65537,
		-65535, -65536, -65537, 0x12345678, math.MaxInt32, math.MinInt32, math.MinInt32 + 1,
	}
	displacements = slices.Concat(constants, []int32{2, 4, 8, -8, 257, -256, -257, 8190, 8192, 16380, 16384, 32760, 32768})
	conditions    = []Cond{EQ, NE, LT, GE, GT, LE, LO, HS, HI, LS}
)

func eachTarget(t *testing.T, test func(t *testing.T, arch string, a Assembler)) {
	for _, arch := range []string{"amd64", "arm64"} {
		t.Run(arch, func(t *testing.T) {
			t.Parallel()
			test(t, arch, New(arch))
		})
	}
}

func allRegisters(a Assembler) []Reg { return append(a.Registers(), a.Temp()) }

// awkwardRegisters are the context and, on amd64, those that instructions imply.
func awkwardRegisters(a Assembler) []Reg {
	all := allRegisters(a)
	return append(all[len(all)-3:], all[0])
}

// eachTriple gives every pair of registers in every way of aliasing, and every
// triple that holds two awkward ones.
func eachTriple(a Assembler, visit func(d, a, b Reg)) {
	all, awkward := allRegisters(a), awkwardRegisters(a)
	isAwkward := func(r Reg) bool { return slices.Contains(awkward, r) }
	for i, x := range all {
		for j, y := range all {
			for k, z := range all {
				twoAwkward := isAwkward(x) && isAwkward(y) || isAwkward(z) && (isAwkward(x) || isAwkward(y))
				if i == j || j == k || i == k || twoAwkward || (i+j+k)%len(all) == 0 {
					visit(x, y, z)
				}
			}
		}
	}
}

// eachAddress gives every base with every index and shift, and with every displacement.
func eachAddress(all []Reg, visit func(r Reg, m Mem)) {
	n := 0
	next := func() Reg { n++; return all[n%len(all)] }
	for _, base := range all {
		for _, index := range all {
			visit(index, base.At(0))
			visit(base, base.At(8).Plus(index, 2))
			visit(index, base.At(-5000).Plus(index, 1))
			for shift := range uint8(4) {
				visit(next(), base.At(0).Plus(index, shift))
			}
		}
		for _, disp := range displacements {
			visit(base, base.At(disp))
			visit(next(), base.At(disp))
			visit(next(), base.At(disp).Plus(next(), uint8(n/3%4)))
		}
	}
}

func eachSample(asm Assembler, visit func(sample)) {
	all := allRegisters(asm)
	binary := func(d, a Reg, b Arg) {
		for _, op := range []Op{Add, Sub, And, Or, Xor, Mul} {
			visit(sample{method: "Op", op: op, d: d, a: a, b: b})
		}
		for _, c := range conditions {
			visit(sample{method: "Flag", c: c, d: d, a: a, b: b})
		}
	}
	eachTriple(asm, func(d, a, b Reg) {
		binary(d, a, b.Arg())
		for _, op := range []Op{Shl, Shr, Div, UDiv} {
			visit(sample{method: "Op", op: op, d: d, a: a, b: b.Arg()})
		}
		for _, c := range conditions {
			visit(sample{method: "Select", c: c, d: d, a: a, b: b.Arg()})
		}
	})
	for i, d := range all {
		for _, a := range all {
			visit(sample{method: "Negate", d: d, a: a})
			visit(sample{method: "MulHigh", d: d, a: a, b: Imm(-0x33333333), shift: 35})
			eachWithTwoOperands(d, a.Arg(), visit)
		}
		for _, k := range constants {
			eachWithTwoOperands(d, Imm(k), visit)
		}
		for _, a := range []Reg{d, all[(i+1)%len(all)]} {
			for _, k := range constants {
				binary(d, a, Imm(k))
				for _, shift := range []uint8{0, 31, 32, 63} {
					visit(sample{method: "MulHigh", d: d, a: a, b: Imm(k), shift: shift})
				}
			}
			for count := range int32(32) {
				for _, op := range []Op{Shl, Shr, Sar, RotR} {
					visit(sample{method: "Op", op: op, d: d, a: a, b: Imm(count)})
				}
			}
		}
		visit(sample{method: "JumpReg", a: d})
		visit(sample{method: "CallReg", a: d})
	}
	eachWithAddress(all, visit)
}

func eachWithTwoOperands(a Reg, b Arg, visit func(sample)) {
	visit(sample{method: "Move", d: a, b: b})
	for _, c := range conditions {
		visit(sample{method: "Branch", c: c, a: a, b: b})
		if !b.IsImm() {
			visit(sample{method: "BranchPtr", c: c, w: Ptr, a: a, b: b})
		}
	}
	for c, want := range []bool{EQ: true, NE: false} {
		visit(sample{method: "BranchBits", c: Cond(c), a: a, b: b})
		visit(sample{method: "BranchOverflow", want: want, a: a, b: b})
		visit(sample{method: "Spend", want: want, d: a, a: a, b: b})
	}
}

func eachWithAddress(all []Reg, visit func(sample)) {
	n := 0
	eachAddress(all, func(r Reg, m Mem) {
		n++
		for _, w := range []Width{U8, U16, U32, Ptr, S32} {
			visit(sample{method: "Load", w: w, d: r, m: m})
		}
		for _, w := range []Width{U8, U32, Ptr} {
			visit(sample{method: "Store", w: w, m: m, b: r.Arg()})
			if w != Ptr {
				visit(sample{method: "Store", w: w, m: m, b: Imm(constants[n%len(constants)])})
			}
			if w != U8 {
				visit(sample{method: "BranchMem", c: conditions[n%len(conditions)], w: w, a: r, m: m})
			}
		}
		visit(sample{method: "Address", d: r, m: m})
		visit(sample{method: "BranchByte", m: m})
		visit(sample{method: "JumpMem", w: Ptr, m: m})
		visit(sample{method: "Enter", m: m})
		visit(sample{method: "Leave", m: m})
		visit(sample{method: "ResetCalls", m: m})
	})
}

var emitters = map[string]func(a Assembler, s sample, l Label){
	"Move":              func(a Assembler, s sample, _ Label) { a.Move(s.d, s.b) },
	"Op":                func(a Assembler, s sample, _ Label) { a.Op(s.op, s.d, s.a, s.b) },
	"Negate":            func(a Assembler, s sample, _ Label) { a.Negate(s.d, s.a) },
	"MulHigh":           func(a Assembler, s sample, _ Label) { a.MulHigh(s.d, s.a, uint32(s.b.Imm), s.shift) },
	"Flag":              func(a Assembler, s sample, _ Label) { a.Flag(s.c, s.d, s.a, s.b) },
	"Select":            func(a Assembler, s sample, _ Label) { a.Select(s.c, s.d, s.a, s.b.Reg) },
	"Load":              func(a Assembler, s sample, _ Label) { a.Load(s.w, s.d, s.m) },
	"Store":             func(a Assembler, s sample, _ Label) { a.Store(s.w, s.m, s.b) },
	"Address":           func(a Assembler, s sample, _ Label) { a.Address(s.d, s.m) },
	"LabelAddress":      func(a Assembler, s sample, l Label) { a.LabelAddress(s.d, l) },
	"Branch":            func(a Assembler, s sample, l Label) { a.Branch(s.c, s.a, s.b, l) },
	"BranchBits":        func(a Assembler, s sample, l Label) { a.BranchBits(s.c, s.a, s.b, l) },
	"BranchPtr":         func(a Assembler, s sample, l Label) { a.BranchPtr(s.c, s.a, s.b.Reg, l) },
	"BranchMem":         func(a Assembler, s sample, l Label) { a.BranchMem(s.c, s.w, s.a, s.m, l) },
	"BranchByte":        func(a Assembler, s sample, l Label) { a.BranchByte(s.m, l) },
	"BranchOverflow":    func(a Assembler, s sample, l Label) { a.BranchOverflow(s.want, s.a, s.b, l) },
	"Spend":             func(a Assembler, s sample, l Label) { a.Spend(s.d, s.b, s.want, l) },
	"Jump":              func(a Assembler, _ sample, l Label) { a.Jump(l) },
	"JumpReg":           func(a Assembler, s sample, _ Label) { a.JumpReg(s.a) },
	"JumpMem":           func(a Assembler, s sample, _ Label) { a.JumpMem(s.m) },
	"Call":              func(a Assembler, _ sample, l Label) { a.Call(l) },
	"CallReg":           func(a Assembler, s sample, _ Label) { a.CallReg(s.a) },
	"Return":            func(a Assembler, _ sample, _ Label) { a.Return() },
	"ResetCalls":        func(a Assembler, s sample, l Label) { a.ResetCalls(s.m, l) },
	"CallLeaf":          func(a Assembler, _ sample, l Label) { a.CallLeaf(l) },
	"ReturnLeaf":        func(a Assembler, _ sample, _ Label) { a.ReturnLeaf() },
	"LeafReturnAddress": func(a Assembler, s sample, _ Label) { a.LeafReturnAddress(s.d) },
	"Enter":             func(a Assembler, s sample, _ Label) { a.Enter(s.m) },
	"Leave":             func(a Assembler, s sample, _ Label) { a.Leave(s.m) },
}

func (s sample) emit(a Assembler, l Label) { emitters[s.method](a, s, l) }

// A reporter gives only the first few faults of each method, since one wrong bit spoils thousands.
type reporter struct {
	*testing.T
	faults map[string]int
}

func newReporter(t *testing.T) reporter { return reporter{t, map[string]int{}} }

func (r reporter) fault(s sample, format string, args ...any) {
	r.Helper()
	if r.faults[s.method]++; r.faults[s.method] <= 3 {
		r.Errorf("%v: %s", s, fmt.Sprintf(format, args...))
	}
}
