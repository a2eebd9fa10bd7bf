package masm

// Floats live in the general registers, and visit the first two float registers for
// one operation. Go keeps nothing in those across a call of assembly code.

func (x *amd64) float(op WideOp, d, a, b Reg) {
	const xmm0, xmm1 Reg = 0, 1
	sse := func(prefix byte, op opcode, reg, rm Reg) {
		x.bytes(prefix)
		x.regReg(escape|op, reg, rm)
	}
	const packed, scalar, moveIn, moveOut = 0x66, 0xF2, 0x6E, 0x7E
	sse(packed, wide|moveIn, xmm0, a)
	switch op {
	case FloatOf:
		sse(scalar, 0x2A, xmm0, a)
	case FloatRoot:
		sse(scalar, 0x51, xmm0, xmm0)
	case FloatLess, FloatAtMost, FloatEqual:
		sse(packed, wide|moveIn, xmm1, b)
		sse(scalar, 0xC2, xmm0, xmm1)
		x.bytes([...]byte{1, 2, 0}[op-FloatLess])
		sse(packed, moveOut, xmm0, d)
		return
	default:
		sse(packed, wide|moveIn, xmm1, b)
		sse(scalar, [...]opcode{0x58, 0x5C, 0x59, 0x5E}[op-FloatSum], xmm0, xmm1)
	}
	sse(packed, wide|moveOut, xmm0, d)
}

func (r *arm64) float(op WideOp, d, a, b Reg) {
	const d0, d1 Reg = 0, 1
	const moveIn, moveOut, moveLowOut = 0x9E670000, 0x9E660000, 0x1E260000
	r.three(moveIn, d0, a, 0)
	switch op {
	case FloatOf:
		r.three(0x1E620000, d0, a, 0)
	case FloatRoot:
		r.three(0x1E61C000, d0, d0, 0)
	case FloatLess, FloatAtMost, FloatEqual:
		r.three(moveIn, d1, b, 0)
		r.three([...]uint32{0x7EE0E400, 0x7E60E400, 0x5E60E400}[op-FloatLess], d0, d1, d0) // FCMGT, FCMGE and FCMEQ
		r.three(moveLowOut, d, d0, 0)
		return
	default:
		r.three(moveIn, d1, b, 0)
		r.three([...]uint32{0x1E602800, 0x1E603800, 0x1E600800, 0x1E601800}[op-FloatSum], d0, d0, d1)
	}
	r.three(moveOut, d, d0, 0)
}
