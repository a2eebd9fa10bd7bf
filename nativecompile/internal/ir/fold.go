package ir

import (
	"math/bits"

	"github.com/beetlelab/beetle/internal/native/masm"
)

// FoldConstants works out what is constant, and applies identities of arithmetic.
func FoldConstants(f *Func) {
	f.rewrite(func(_ *Block, v *Value) *Value {
		switch v.Op {
		case Flag, Guard:
			return f.foldComparison(v)
		case Select:
			if v.X.IsConst() && v.Y.IsConst() {
				if holds(v.Cond, v.X.Aux, v.Y.Aux) {
					return v.X
				}
				return v.Y
			}
		case Add, Sub, And, Or, Xor, Mul, Shl, Shr, Sar:
			return f.foldArithmetic(v)
		case Div, UDiv, FloorDiv:
			if v.X.IsConst() && v.Y.IsConst() && v.Y.Aux != 0 {
				return f.Const(evaluate(v.Op, v.X.Aux, v.Y.Aux))
			}
		}
		return v
	})
}

func (f *Func) foldComparison(v *Value) *Value {
	switch {
	case !v.X.IsConst() || !v.Y.IsConst():
		return v
	case v.Op == Guard && holds(v.Cond, v.X.Aux, v.Y.Aux):
		return v
	case v.Op == Guard:
		return nil
	case holds(v.Cond, v.X.Aux, v.Y.Aux):
		return f.Const(-1)
	}
	return f.Const(0)
}

func (f *Func) foldArithmetic(v *Value) *Value {
	if v.X.IsConst() && v.Y.IsConst() {
		return f.Const(evaluate(v.Op, v.X.Aux, v.Y.Aux))
	}
	if v.X.IsConst() && masm.Op(v.Op).Commutes() {
		v.X, v.Y = v.Y, v.X
	}
	if !v.Y.IsConst() {
		return v
	}
	switch y := uint32(v.Y.Aux); {
	case v.Op == Sub:
		v.Op, v.Y = Add, f.Const(-v.Y.Aux)
	case v.Op == Mul && bits.OnesCount32(y) == 1:
		v.Op, v.Y = Shl, f.Const(int32(bits.TrailingZeros32(y)))
	case y == 0 && (v.Op == And || v.Op == Mul), y >= 32 && (v.Op == Shl || v.Op == Shr):
		return f.Const(0)
	}
	if inner := v.X; v.Op == Add && inner.Op == Add && inner.Y.IsConst() && !f.Frugal {
		v.X, v.Y = inner.X, f.Const(inner.Y.Aux+v.Y.Aux)
	}
	if v.Y.is(0) || v.Op == And && v.Y.is(-1) {
		return v.X
	}
	return v
}

func evaluate(op Op, x, y int32) int32 {
	switch op {
	case Add:
		return x + y
	case Sub:
		return x - y
	case And:
		return x & y
	case Or:
		return x | y
	case Xor:
		return x ^ y
	case Mul:
		return x * y
	case Shl:
		return x << uint32(y)
	case Shr:
		return int32(uint32(x) >> uint32(y))
	case Sar:
		return x >> uint32(y)
	case UDiv:
		return int32(uint32(x) / uint32(y))
	}
	if op == FloorDiv && x%y != 0 && x^y < 0 {
		return x/y - 1
	}
	return x / y
}

func holds(c masm.Cond, x, y int32) bool {
	if c&1 != 0 {
		return !holds(c.Not(), x, y)
	}
	return c == masm.EQ && x == y || c == masm.LT && x < y || c == masm.GT && x > y ||
		c == masm.LO && uint32(x) < uint32(y) || c == masm.HI && uint32(x) > uint32(y)
}
