package register

import (
	"math/bits"

	"github.com/beetlelab/beetle/isa"
)

const minusOne = ^uint32(0)

// asDyadic spells instructions with one input as others with a constant.
var asDyadic = [isa.Count]struct {
	verb verb
	k    uint32
}{
	isa.ZeroLess: {less, 0}, isa.ZeroGreater: {greater, 0}, isa.ZeroEqual: {equal, 0}, isa.ZeroNotEqual: {unequal, 0},
	isa.OnePlus: {add, 1}, isa.OneMinus: {subtract, 1}, isa.CellPlus: {add, 4}, isa.CellMinus: {subtract, 4},
	isa.Cells: {multiply, 4}, isa.Negate: {multiply, minusOne}, isa.Invert: {xor, minusOne},
	isa.OneLShift: {multiply, 2}, isa.OneRShift: {shiftRight, 1}, isa.TwoSlash: {divide, 2},
}

// mirrored gives the verb that does the same with its operands exchanged.
var mirrored = [verbs]verb{
	add: add, multiply: multiply, and: and, or: or, xor: xor, greatest: greatest, least: least,
	equal: equal, unequal: unequal, less: greater, greater: less, below: above, above: below,
}

// dyadic translates a verb on the top two items. It reports false, having done nothing, if that would raise.
func (t *translator) dyadic(v verb) bool {
	x, y := t.data.item(1), t.data.item(0)
	divides := v == divide || v == modulo
	switch {
	case y.isConstant() && y.k == 0 && divides:
		return false
	case y.isConstant():
		t.withConstant(v, t.data.pop().k)
	case x.isConstant() && mirrored[v] != 0:
		t.data.roll(1)
		t.withConstant(mirrored[v], t.data.pop().k)
	case x.isConstant() && v == subtract:
		t.data.roll(1)
		k := t.data.pop().k
		t.scale(minusOne, k)
	case v == add || v == subtract:
		t.sum(v)
	default:
		t.force(1)
		t.force(0)
		in := instruction{verb: v, d: t.destination(2)}
		if in.a, in.b = *x, *y; divides {
			in.declined = t.exitBefore()
		}
		t.produce(2, in)
	}
	return true
}

// withConstant translates a verb on the top item and k.
func (t *translator) withConstant(v verb, k uint32) {
	x, powerOfTwo := t.data.item(0), bits.OnesCount32(k) == 1 && int32(k) > 0
	switch {
	case x.isConstant():
		*x = number(fold(v, x.k, k))
	case (v == equal || v == unequal) && k == 0 && *x == t.nonZero:
		*x = number(fold(v, 1, 0))
	case v == add:
		t.scale(1, k)
	case v == subtract:
		t.scale(1, -k)
	case v == multiply:
		t.scale(k, 0)
	case v == shiftLeft:
		t.scale(1<<k, 0)
	case v == xor && k == minusOne:
		t.scale(minusOne, minusOne)
	case v == modulo && powerOfTwo:
		t.monadic(and, number(k-1))
	case v == divide && powerOfTwo:
		t.monadic(shiftSigned, number(uint32(bits.TrailingZeros32(k))))
	default:
		t.monadic(v, number(k))
	}
}

func (t *translator) scale(m, k uint32) {
	x := t.data.item(0)
	if x.isPointer() && m != 1 {
		t.force(0)
	}
	*x = x.scaled(m, k)
}

func (t *translator) monadic(v verb, b value) {
	t.force(0)
	d := t.destination(1)
	t.produce(1, instruction{verb: v, d: d, a: *t.data.item(0), b: b})
}

// sum adds or subtracts two items. One of them may be scaled, and both offset.
func (t *translator) sum(v verb) {
	x, y := t.data.item(1), t.data.item(0)
	if y.isPointer() {
		t.force(0)
	}
	if x.isPointer() || x.m != 1 && (y.m != 1 || v == subtract) {
		t.force(1)
	}
	d := t.destination(2)
	a, b := *x, *y
	if v == subtract {
		b = b.scaled(minusOne, 0)
	}
	if a.m != 1 {
		a, b = b, a
	}
	in := instruction{verb: index, d: d, a: contents(a.place), b: contents(b.place), m: b.m, k: a.k + b.k}
	if in.k == 0 && b.m == 1 {
		in.verb = add
	} else if in.k == 0 && b.m == minusOne {
		in.verb = subtract
	}
	t.produce(2, in)
}

// inPlace translates one of the rarer instructions, which work on a stack that is
// up to date. It ignores the top skipped items, which must be constants.
func (t *translator) inPlace(op isa.Opcode, skipped int32) {
	v := inPlaceVerbs[op]
	in := int32(v.in)
	t.reach(t.data, 0, skipped+in)
	t.data.item(skipped + in - 1)
	t.settleAll(skipped)
	t.emit(instruction{verb: v.verb, s: bytesIn(t.data.top + skipped), declined: t.exitBefore()})
	t.data.drop(skipped + in)
	for range v.out {
		t.data.push(contents(t.data.home(-1)))
	}
}
