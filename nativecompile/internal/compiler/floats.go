package compiler

import (
	"math"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
)

const floatSize = 8

var (
	floatArithmetic = map[string]masm.WideOp{"f+": masm.FloatSum, "f-": masm.FloatDifference, "f*": masm.FloatProduct, "f/": masm.FloatQuotient}

	// A shuffle takes so many floats, and leaves these of them. The deepest is 0.
	floatShuffles = map[string]struct {
		in  int32
		out []int
	}{
		"fdrop": {1, nil}, "fdup": {1, []int{0, 0}}, "fover": {2, []int{0, 1, 0}},
		"fswap": {2, []int{1, 0}}, "frot": {3, []int{1, 2, 0}}, "fnip": {2, []int{1}},
	}
)

// floatRoutine does a routine on the float stack, which stays in memory, and returns
// what it leaves on the data stack. Every exit comes before the first store.
func (p *path) floatRoutine(in *codecache.Instr) []*ir.Value {
	operand := func(n int) *ir.Value { return p.peek(data, 2+n) } // under the number and the record
	name := routines.Quick(in.Operand).Name
	switch name {
	case "(fliteral)":
		p.floats(in, 0, 1).leave(p.wide(masm.Pair, operand(1), operand(0)))
	case "s>f":
		p.floats(in, 0, 1).leave(p.wide(masm.FloatOf, operand(0), nil))
	case "f@":
		p.checkBlock(in, operand(0), floatSize, ir.InRange)
		p.floats(in, 0, 1).leave(p.load(masm.Ptr, operand(0)))
	case "f!":
		p.checkBlock(in, operand(0), floatSize, ir.InRange|ir.Untranslated)
		s := p.floats(in, 1, 0)
		x := s.item(0)
		s.leave()
		p.add(ir.Value{Op: ir.Store, X: operand(0), Y: x, Width: masm.Ptr})
	case "f+", "f-", "f*", "f/":
		s := p.floats(in, 2, 1)
		s.leave(p.number(in, p.wide(floatArithmetic[name], s.item(0), s.item(1))))
	case "fsqrt":
		s := p.floats(in, 1, 1)
		s.leave(p.number(in, p.wide(masm.FloatRoot, s.item(0), nil)))
	case "fnegate", "fabs":
		s, op, mask := p.floats(in, 1, 1), ir.Xor, int32(math.MinInt32)
		if name == "fabs" {
			op, mask = ir.And, math.MaxInt32
		}
		halves := p.halves(s.item(0))
		s.leave(p.wide(masm.Pair, halves[0], p.op(op, halves[1], p.f.Const(mask))))
	case "fdrop", "fdup", "fover", "fswap", "frot", "fnip":
		shuffle := floatShuffles[name]
		s := p.floats(in, shuffle.in, int32(len(shuffle.out)))
		results := make([]*ir.Value, len(shuffle.out))
		for i, from := range shuffle.out {
			if from != i {
				results[i] = s.item(int32(from))
			}
		}
		s.leave(results...)
	default:
		return []*ir.Value{p.compareFloats(in, name)}
	}
	return nil
}

func (p *path) compareFloats(in *codecache.Instr, name string) *ir.Value {
	var s floatStack
	relation, withZero := strings.CutPrefix(name[1:], "0")
	b := p.f.Const(0)
	if withZero {
		s = p.floats(in, 1, 0)
	} else {
		s = p.floats(in, 2, 0)
		b = s.item(1)
	}
	a := s.item(0)
	if s.leave(); relation[0] == '>' {
		a, b = b, a
	}
	switch relation {
	case "<", ">":
		return p.wide(masm.FloatLess, a, b)
	case "<=", ">=":
		return p.wide(masm.FloatAtMost, a, b)
	case "=":
		return p.wide(masm.FloatEqual, a, b)
	}
	return p.op(ir.Xor, p.wide(masm.FloatEqual, a, b), p.f.Const(-1))
}

// number leaves to the routine a result that is a NaN, whose bits depend on how Go was compiled.
func (p *path) number(in *codecache.Instr, x *ir.Value) *ir.Value {
	quietNaN := p.f.Const(0x7FF80000)
	p.guard(in, p.op(ir.And, p.wide(masm.HighHalf, x, nil), quietNaN), masm.EQ, quietNaN)
	return x
}

// A floatStack is the part of the float stack that one routine works on.
type floatStack struct {
	*path
	record, top *ir.Value
	in, out     int32
}

// floats checks that the float stack has in floats, and room for out in their place.
func (p *path) floats(instr *codecache.Instr, in, out int32) floatStack {
	record := p.peek(data, 1)
	field := func(n int32, needs ir.Needs) *ir.Value {
		addr := p.add(ir.Value{Op: ir.Add, X: record, Y: p.f.Const(4 * n)})
		p.add(ir.Value{Op: ir.Check, X: addr, Width: masm.U32, Needs: needs, Extents: p.extents, Exit: p.exitBefore(instr)})
		return p.load(masm.U32, addr)
	}
	s := floatStack{p, record, field(0, ir.InRange|ir.Untranslated), in, out}
	low, size, needs := s.at(max(in, out)-1), floatSize*max(in, out), ir.InRange
	if out > 0 {
		needs |= ir.Untranslated
	}
	p.checkBlock(instr, low, size, needs)
	p.guard(instr, p.op(ir.Sub, record, low), masm.LO, p.f.Const(size))
	empty := field(1, ir.InRange)
	p.guard(instr, empty, masm.LO, s.at(-1))
	p.guard(instr, empty, masm.HI, p.f.Const(int32(p.size)))
	p.guard(instr, field(2, ir.InRange), masm.HI, s.at(out-1))
	return s
}

// at returns the address of a float, counting up from the deepest of the operands.
func (s floatStack) at(n int32) *ir.Value {
	return s.add(ir.Value{Op: ir.Add, X: s.top, Y: s.f.Const(floatSize * (s.in - 1 - n))})
}

func (s floatStack) item(n int32) *ir.Value { return s.load(masm.Ptr, s.at(n)) }

// leave puts the results in place of the operands. A nil one is there already.
func (s floatStack) leave(results ...*ir.Value) {
	for i, x := range results {
		if x != nil {
			s.add(ir.Value{Op: ir.Store, X: s.at(int32(i)), Y: x, Width: masm.Ptr})
		}
	}
	s.add(ir.Value{Op: ir.Store, X: s.record, Y: s.at(s.out - 1), Width: masm.U32})
}

func (p *path) checkBlock(in *codecache.Instr, addr *ir.Value, size int32, needs ir.Needs) {
	p.add(ir.Value{Op: ir.CheckBlock, X: addr, Aux: size, Needs: needs, Exit: p.exitBefore(in)})
}
