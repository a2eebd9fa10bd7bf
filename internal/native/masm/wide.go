package masm

// A WideOp makes or takes apart a 64-bit value, which only another WideOp may use.
type WideOp uint8

// The operations. Up to HighHalf, the second operand is 32 bits wide.
const (
	Pair    WideOp = iota // a is the low half and b the high
	Product               // of signed a and b
	UProduct
	Quotient  // of a wide a, towards zero, by a b that is neither 0 nor -1
	UQuotient // of a wide a, by a b that is not 0
	LowHalf   // of a wide a; b is not used
	HighHalf

	// These take the bits of floats. Comparisons give a flag of 32 bits.
	FloatSum
	FloatDifference
	FloatProduct
	FloatQuotient
	FloatRoot // of a; b is not used
	FloatLess
	FloatAtMost
	FloatEqual
	FloatOf // the signed 32-bit a; b is not used
)

func (op WideOp) String() string {
	return [...]string{"pair", "product", "uproduct", "quotient", "uquotient", "low", "high",
		"fadd", "fsub", "fmul", "fdiv", "fsqrt", "f<", "f<=", "f=", "float"}[op]
}

func (x *amd64) Wide(op WideOp, d, a, b Reg) {
	if op >= FloatSum {
		x.float(op, d, a, b)
		return
	}
	const move, extendSign, multiply = wide | 0x8B, wide | 0x63, wide | escape | 0xAF
	shiftHalf := func(direction Op) {
		x.regReg(wide|0xC1, amd64Shifts[direction], rax)
		x.bytes(32)
	}
	switch op {
	case Pair:
		x.Move(rax, b.Arg())
		shiftHalf(Shl)
		x.regReg(wide|0x0B, rax, a)
	case Product:
		x.regReg(extendSign, rax, a)
		x.regReg(extendSign, d, b)
		x.regReg(multiply, rax, d)
	case UProduct:
		x.Move(rax, a.Arg())
		x.regReg(multiply, rax, b)
	case Quotient, UQuotient:
		x.regReg(move, rax, a)
		x.push(rdx)
		if op == Quotient {
			x.regReg(extendSign, rdx, b)
			x.push(rdx)
			x.bytes(0x48, 0x99) // CQO
			x.regMem(wide|0xF7, 7, rsp.At(0))
		} else {
			x.push(b)
			x.alu(aluXor, rdx, rdx.Arg())
			x.regMem(wide|0xF7, 6, rsp.At(0))
		}
		x.pop(rdx)
		x.pop(rdx)
	case LowHalf:
		x.Move(rax, a.Arg())
	case HighHalf:
		x.regReg(move, rax, a)
		shiftHalf(Shr)
	}
	x.regReg(move, d, rax)
}

func (r *arm64) Wide(op WideOp, d, a, b Reg) {
	if op >= FloatSum {
		r.float(op, d, a, b)
		return
	}
	const smull, sxtw = 0x9B207C00, 0x93407C00
	switch op {
	case Pair:
		r.three(x64|orrReg|32<<10, d, a, b)
	case Product:
		r.three(smull, d, a, b)
	case UProduct:
		r.three(umull, d, a, b)
	case Quotient:
		r.three(sxtw, valueReg, b, 0)
		r.three(x64|arm64Operations[Div], d, a, valueReg)
	case UQuotient:
		r.three(x64|arm64Operations[UDiv], d, a, b)
	case LowHalf:
		r.three(orrReg, d, zero, a)
	case HighHalf:
		r.three(lsr64, d, a, 32)
	}
}
