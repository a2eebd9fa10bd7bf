package ir

import (
	"math/bits"

	"github.com/beetlelab/beetle/internal/native/masm"
)

// LowerDivision expands floored division, and turns division by a constant into shifts
// and multiplication.
func LowerDivision(f *Func) {
	f.rewrite(func(b *Block, v *Value) *Value {
		if v.Op != FloorDiv && v.Op != UDiv {
			return v
		}
		op := func(op Op, x, y *Value) *Value { return f.Add(b, Value{Op: op, X: x, Y: y}) }
		x, y, d := v.X, v.Y, uint32(0)
		if y.IsConst() && y.Aux > 0 {
			d = uint32(y.Aux)
		}
		switch log := int32(bits.Len32(d - 1)); {
		case bits.OnesCount32(d) == 1 && v.Op == UDiv:
			return op(Shr, x, f.Const(log))
		case bits.OnesCount32(d) == 1:
			return op(Sar, x, f.Const(log))
		case v.Op == UDiv:
			return v
		case d > 0:
			// For negative x, floor(x/d) is the complement of (the complement of x)/d.
			// That dividend has 31 bits, so a reciprocal of 32 bits is exact enough.
			sign, reciprocal := op(Sar, x, f.Const(31)), 1<<(31+log)/uint64(d)+1
			return op(Xor, f.Add(b, Value{Op: MulHigh, X: op(Xor, x, sign), Aux: int32(reciprocal), Shift: uint8(31 + log)}), sign)
		}
		quotient := op(Div, x, y)
		remainder := op(Sub, x, op(Mul, quotient, y))
		inexact := f.Add(b, Value{Op: Flag, Cond: masm.NE, X: remainder, Y: f.Const(0)})
		return op(Add, quotient, op(And, inexact, op(Sar, op(Xor, remainder, y), f.Const(31))))
	})
}
