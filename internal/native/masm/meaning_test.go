package masm

import (
	"encoding/binary"
	"math"
	"math/bits"
	"testing"
)

// Values at which arithmetic, shifts and comparisons change their behaviour.
var (
	edgeValues = [...]uint64{
		0, 1, 2, 31, 32, 33, 0x80, 0x100, 0x8000, 0x12345678, 0x7FFFFFFF, 0x80000000, 0x80000001, 0xFFFFF000, 0xFFFFFFFE, 0xFFFFFFFF,
	}
	edgePointers = [len(edgeValues)]uint64{
		0, 1, 2, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, 1 << 32, 1<<32 + 1, 2 << 32, 1<<47 - 1,
		0x0123456789ABCDEF, 1<<63 - 1, 1 << 63, 1<<63 + 1, 0xFFFFFFFF00000000, math.MaxUint64,
	}
)

// A state is all that an operation may read or change.
type state struct {
	regs   [32]uint64
	memory [48]byte
	taken  uint64 // 1 after a branch
}

func (m *state) value(b Arg) uint64 {
	if b.IsImm() {
		return uint64(uint32(b.Imm))
	}
	return m.regs[b.Reg]
}

func (m *state) address(at Mem) uint64 {
	address := m.regs[at.Base] + uint64(int64(at.Disp))
	if at.Index != NoReg {
		address += m.regs[at.Index] << at.Shift
	}
	return address
}

func holds(c Cond, w Width, a, b uint64) bool {
	if w != Ptr {
		a, b = a<<32, b<<32
	}
	x, y := int64(a), int64(b)
	return [...]bool{EQ: a == b, NE: a != b, LT: x < y, GE: x >= y, GT: x > y, LE: x <= y, LO: a < b, HS: a >= b, HI: a > b, LS: a <= b}[c]
}

func compute(op Op, a, b uint32) uint32 {
	switch op {
	case Div:
		return uint32(int32(a) / int32(b))
	case UDiv:
		return a / b
	}
	return [...]uint32{
		Add: a + b, Sub: a - b, And: a & b, Or: a | b, Xor: a ^ b, Mul: a * b,
		Shl: a << b, Shr: a >> b, Sar: uint32(int32(a) >> b), RotR: bits.RotateLeft32(a, -int(b%32)),
	}[op]
}

func load(w Width, memory []byte) uint64 {
	v := binary.LittleEndian.Uint64(memory)
	return [...]uint64{U8: v & 0xFF, U16: v & 0xFFFF, U32: v & 0xFFFFFFFF, Ptr: v, S32: uint64(int32(v))}[w]
}

// apply does in Go what s should do, given that memory lies at the host address base.
func (m *state) apply(s sample, base uint64) {
	a, b := m.regs[s.a], m.value(s.b)
	memory := func() []byte { return m.memory[m.address(s.m)-base:] }
	taken := false
	switch d := &m.regs[s.d]; s.method {
	case "Move":
		*d = b
	case "Op":
		*d = uint64(compute(s.op, uint32(a), uint32(b)))
	case "Negate":
		*d = uint64(-uint32(a))
	case "MulHigh":
		*d = uint64(uint32(a * b >> s.shift))
	case "Flag":
		*d = either[uint64](holds(s.c, U32, a, b), math.MaxUint32, 0)
	case "Select":
		*d = either(holds(s.c, U32, a, b), a, b)
	case "Load":
		*d = load(s.w, memory())
	case "Store":
		copy(memory(), binary.LittleEndian.AppendUint64(nil, b)[:widthBytes[s.w]])
	case "Address":
		*d = m.address(s.m)
	case "Branch", "BranchPtr":
		taken = holds(s.c, s.w, a, b)
	case "BranchBits":
		taken = holds(s.c, U32, a&b, 0)
	case "BranchMem":
		taken = holds(s.c, s.w, a, load(s.w, memory()))
	case "BranchByte":
		taken = memory()[0] != 0
	case "BranchOverflow":
		sum := int64(int32(a)) + int64(int32(b))
		taken = (sum < math.MinInt32 || sum > math.MaxInt32) == s.want
	case "Spend":
		*d = uint64(uint32(a - b))
		taken = (int32(*d) < 0) == s.want
	case "JumpReg", "JumpMem", "CallReg":
		taken = true
	}
	m.taken = either[uint64](taken, 1, 0)
}

// clobbersTemp follows the comment on Assembler.Temp.
func (s sample) clobbersTemp() bool {
	if s.method == "Op" {
		return s.op == Div || s.op == UDiv || (s.op == Shl || s.op == Shr) && !s.b.IsImm()
	}
	return s.method == "Flag" || s.method == "MulHigh" || s.method == "BranchOverflow"
}

func TestConditions(t *testing.T) {
	names := map[string]bool{}
	for _, c := range conditions {
		names[c.String()] = true
		for _, a := range edgeValues {
			for _, b := range edgeValues {
				if want := holds(c, U32, a, b); holds(c.Not(), U32, a, b) == want || holds(c.Swapped(), U32, b, a) != want {
					t.Fatalf("%#x %v %#x disagrees with Not (%v) or Swapped (%v)", a, c, b, c.Not(), c.Swapped())
				}
			}
		}
	}
	if len(names) != len(conditions) {
		t.Errorf("conditions share names: %v", names)
	}
}

func TestCommutes(t *testing.T) {
	for op := Add; op <= UDiv; op++ {
		if want := compute(op, 3, 20) == compute(op, 20, 3); op.Commutes() != want {
			t.Errorf("operation %d: Commutes is %t", op, !want)
		}
	}
}
