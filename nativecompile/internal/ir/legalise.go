package ir

import "github.com/beetlelab/beetle/internal/native/masm"

// Legalise puts a constant in a register wherever masm cannot take it as it is.
func Legalise(f *Func) {
	for _, b := range f.Blocks {
		inRegister := visitor(func(operand **Value) {
			if (*operand).IsConst() {
				*operand = f.Add(b, Value{Op: Copy, X: *operand})
			}
		})
		comparison := func(c *masm.Cond, x, y **Value) {
			if (*x).IsConst() {
				*c, *x, *y = c.Swapped(), *y, *x
			}
			inRegister(x)
		}
		f.rewriteBlock(b, func(_ *Block, v *Value) *Value {
			switch {
			case v.Op == Flag || v.Op == Guard:
				comparison(&v.Cond, &v.X, &v.Y)
			case v.Op == Div || v.Op == UDiv || v.Op == Select || v.Op == Wide:
				inRegister.each(&v.X, &v.Y)
			case v.Op == Sub && v.X.is(0) && !v.Y.IsConst(): // a negation
			case v.Op <= MulHigh, v.Op == Pick, v.Op == SetStack, v.Op == CheckBlock, v.Op == Check && v.Needs&InRange != 0:
				inRegister(&v.X)
			}
			return v
		})
		switch b.End {
		case If:
			comparison(&b.Cond, &b.X, &b.Y)
		case Overflow:
			inRegister(&b.X)
		}
	}
}
