package nativethread

import "github.com/beetlelab/beetle/internal/native/masm"

// dyadic applies op to items left and right. The result goes where the top item
// was, which saves a move when that is a register.
func dyadic(b *body, op masm.Op, left, right int) {
	items := [2]masm.Reg{b.item(0), b.item(1)}
	b.Op(op, items[0], items[left], items[right].Arg())
	b.replace(2, items[0])
}

func withConstant(b *body, op masm.Op, constant int32) {
	x := b.item(0)
	b.Op(op, x, x, masm.Imm(constant))
	b.replace(1, x)
}

func compare(b *body, c masm.Cond) {
	y := b.item(0)
	b.Flag(c, y, b.item(1), y.Arg())
	b.replace(2, y)
}

func compareWithZero(b *body, c masm.Cond) {
	x := b.item(0)
	b.Flag(c, x, x, masm.Imm(0))
	b.replace(1, x)
}

func choose(b *body, c masm.Cond) {
	y := b.item(0)
	b.Select(c, y, y, b.item(1))
	b.replace(2, y)
}

func absolute(b *body) {
	x, negated := b.item(0), b.newScratch()
	b.Negate(negated, x)
	b.Select(masm.GT, x, x, negated)
	b.replace(1, x)
}

// divide leaves a signed divisor of -1 to the reference too, since amd64 traps on -2³¹ ÷ -1.
func divide(b *body, op masm.Op) (remainder, quotient, divisor masm.Reg) {
	divisor, remainder, quotient = b.item(0), b.item(1), b.newScratch()
	if op == masm.Div {
		b.Op(masm.Add, quotient, divisor, masm.Imm(1))
		b.Branch(masm.LS, quotient, masm.Imm(1), b.decline())
	} else {
		b.Branch(masm.EQ, divisor, masm.Imm(0), b.decline())
	}
	b.Op(op, quotient, remainder, divisor.Arg())
	b.Op(masm.Mul, b.w, quotient, divisor.Arg())
	b.Op(masm.Sub, remainder, remainder, b.w.Arg())
	return remainder, quotient, divisor
}

func divideFloored(b *body) (remainder, quotient masm.Reg) {
	remainder, quotient, divisor := divide(b, masm.Div)
	// w is -1 if there is a remainder and its sign is not the divisor's, else 0.
	differ := b.newScratch()
	b.Flag(masm.NE, b.w, remainder, masm.Imm(0))
	b.Op(masm.Xor, differ, remainder, divisor.Arg())
	b.Op(masm.Sar, differ, differ, masm.Imm(31))
	b.Op(masm.And, b.w, b.w, differ.Arg())
	b.Op(masm.Add, quotient, quotient, b.w.Arg())
	b.Op(masm.And, b.w, b.w, divisor.Arg())
	b.Op(masm.Add, remainder, remainder, b.w.Arg())
	return remainder, quotient
}
