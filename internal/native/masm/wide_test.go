package masm

import "testing"

func TestWideOperationsRun(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	all := r.Registers()
	registers := all[len(all)-3:] // on amd64 these include RDX, which division uses
	for n := range int(HighHalf+1) * 27 {
		op, d, a, b := WideOp(n/27), registers[n/9%3], registers[n/3%3], registers[n%3]
		takesWide := op >= Quotient
		if takesWide && a == b {
			continue
		}
		r.write(r.free, func() { r.Wide(op, d, a, b); r.Return() })
		for i := range len(edgeValues) * len(edgeValues) {
			before := r.noise
			before.regs[a] = either(takesWide, edgePointers, edgeValues)[i/len(edgeValues)]
			before.regs[b] = edgeValues[i%len(edgeValues)]
			x, y := before.regs[a], before.regs[b]
			if takesWide && (y == 0 || int32(y) == -1 && op == Quotient) {
				continue
			}
			want := before
			want.regs[d] = wideResult(op, x, y)
			got := r.run(r.free, &before)
			if want.regs[r.Temp()] = got.regs[r.Temp()]; got.regs != want.regs {
				t.Fatalf("%v r%d, r%d, r%d of %#x and %#x\n got %x\nwant %x", op, d, a, b, x, y, got.regs, want.regs)
			}
		}
	}
}

func wideResult(op WideOp, x, y uint64) uint64 {
	switch op {
	case Pair:
		return x | y<<32
	case Product:
		return uint64(int64(int32(x)) * int64(int32(y)))
	case UProduct:
		return x * y
	case Quotient:
		return uint64(int64(x) / int64(int32(y)))
	case UQuotient:
		return x / y
	case LowHalf:
		return uint64(uint32(x))
	}
	return x >> 32
}
