// Package masm is a small assembler with one set of operations and two
// encoders, for amd64 and arm64. Everything that makes machine code is written
// once against it.
//
// Values are 32 bits wide and kept zero-extended, so a register that holds one
// can index memory. Operations on host addresses say so in their names. No
// operation leaves flags for another.
package masm

// A Reg is a register of the target.
type Reg uint8

// NoReg is the absence of a register.
const NoReg Reg = 0xFF

// An Arg is a register or, if Reg is NoReg, a constant.
type Arg struct {
	Reg Reg
	Imm int32
}

// Imm returns a constant operand.
func Imm(x int32) Arg { return Arg{NoReg, x} }

// Arg returns r as an operand.
func (r Reg) Arg() Arg { return Arg{Reg: r} }

// IsImm reports whether a is a constant.
func (a Arg) IsImm() bool { return a.Reg == NoReg }

// A Mem is the address Base + Index<<Shift + Disp.
type Mem struct {
	Base, Index Reg
	Shift       uint8
	Disp        int32
}

// At returns the address disp bytes from r.
func (r Reg) At(disp int32) Mem { return Mem{Base: r, Index: NoReg, Disp: disp} }

// Plus adds index<<shift to an address that has no index.
func (m Mem) Plus(index Reg, shift uint8) Mem {
	m.Index, m.Shift = index, shift
	return m
}

// A Width is the size of a value in memory. Loads extend with zeros, except S32.
type Width uint8

// The widths. U16 and S32 are for loads only.
const (
	U8 Width = iota
	U16
	U32
	Ptr
	S32
)

// A Cond is a comparison. Flipping its lowest bit negates it.
type Cond uint8

// The comparisons; the last four are unsigned.
const (
	EQ Cond = iota
	NE
	LT
	GE
	GT
	LE
	LO
	HS
	HI
	LS
)

// Not returns the opposite comparison.
func (c Cond) Not() Cond { return c ^ 1 }

// Swapped returns the comparison to use with the operands exchanged.
func (c Cond) Swapped() Cond { return [...]Cond{EQ, NE, GT, LE, LT, GE, HI, LS, LO, HS}[c] }

func (c Cond) String() string {
	return [...]string{"=", "<>", "<", ">=", ">", "<=", "u<", "u>=", "u>", "u<="}[c]
}

// An Op is an operation on two values.
type Op uint8

// The operations. A constant shift count is below 32; in a register, 32 or more gives 0.
const (
	Add Op = iota
	Sub
	And
	Or
	Xor
	Mul
	Shl
	Shr
	Sar  // by a constant only
	RotR // by a constant only
	Div  // towards zero, by a register that is neither 0 nor -1
	UDiv // by a register that is not 0
)

// Commutes reports whether the operands of op can be exchanged.
func (op Op) Commutes() bool { return op == Add || op >= And && op <= Mul }

// An Assembler appends machine code to a buffer.
type Assembler interface {
	// Reset starts a piece of code that will lie at origin in its region.
	Reset(origin int)
	// Offset is where in the region the next instruction will lie.
	Offset() int
	NewLabel() Label
	// LabelAt names code that is already in the region.
	LabelAt(offset int) Label
	Bind(l Label)
	// Finish returns the code, which is valid until Reset.
	Finish() []byte
	// Align pads with instructions that do nothing.
	Align(bytes int)

	// Registers lists those free for any use. The first holds the context on entry.
	Registers() []Reg
	// Temp is one more register. These clobber it: Flag, MulHigh, BranchOverflow,
	// ResetCalls, division, and shifts by a register. It may still be their operand.
	Temp() Reg

	// Move has one length for all constants between -65,535 and 65,535, so it can be patched.
	Move(d Reg, a Arg)
	Op(op Op, d, a Reg, b Arg)
	Negate(d, a Reg)
	// MulHigh sets d to the unsigned 64-bit product of a and m, shifted right.
	MulHigh(d, a Reg, m uint32, shift uint8)
	// Wide clobbers Temp, which cannot be an operand.
	Wide(op WideOp, d, a, b Reg)
	// Flag sets d to -1 if the comparison holds, and otherwise to 0.
	Flag(c Cond, d, a Reg, b Arg)
	// Select sets d to a if the comparison holds, and otherwise to b.
	Select(c Cond, d, a, b Reg)
	Load(w Width, d Reg, m Mem)
	// Store takes a constant for U8 and U32 only.
	Store(w Width, m Mem, a Arg)
	// Address sets d to the host address m.
	Address(d Reg, m Mem)
	// LabelAddress sets d to the host address of a label in this piece.
	LabelAddress(d Reg, l Label)

	Branch(c Cond, a Reg, b Arg, l Label)
	// BranchBits compares a&b with zero, for EQ or NE.
	BranchBits(c Cond, a Reg, b Arg, l Label)
	BranchPtr(c Cond, a, b Reg, l Label)
	// BranchMem compares a with the U32 or Ptr at m.
	BranchMem(c Cond, w Width, a Reg, m Mem, l Label)
	// BranchByte branches if the byte at m is not zero.
	BranchByte(m Mem, l Label)
	// BranchOverflow branches if whether the signed sum of a and b overflows is as wanted.
	BranchOverflow(want bool, a Reg, b Arg, l Label)
	// Spend subtracts b from d, and branches if whether the result is negative is as wanted.
	Spend(d Reg, b Arg, want bool, l Label)
	// Jump and Call have one length for all targets, so they can be patched.
	Jump(l Label)
	JumpReg(r Reg)
	JumpMem(m Mem)

	// Call, CallReg and Return nest, on the stack that ResetCalls sets.
	Call(l Label)
	CallReg(r Reg)
	Return()
	// ResetCalls empties the stack whose top is stored at top, and leaves on it a
	// return to bottom, a label in this piece.
	ResetCalls(top Mem, bottom Label)
	// A leaf calls nothing, which on arm64 spares it the stack.
	CallLeaf(l Label)
	ReturnLeaf()
	LeafReturnAddress(d Reg)

	// Enter saves the way back to Go in the 16 bytes at saved, and Leave takes it.
	Enter(saved Mem)
	Leave(saved Mem)
	// RestoreCalls goes back to the calls that were open when Enter wrote saved.
	RestoreCalls(saved Mem)
}

// New returns an assembler for arch, a value of GOARCH, or nil if there is none.
func New(arch string) Assembler {
	switch arch {
	case "amd64":
		return new(amd64)
	case "arm64":
		return new(arm64)
	}
	return nil
}
