package ir

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/internal/native/masm"
)

// A sketch builds a function to test one pass on.
type sketch struct {
	*Func
	b *Block
}

func newSketch() *sketch {
	s := &sketch{Func: new(Func)}
	s.block()
	return s
}

func (s *sketch) block() *Block {
	s.b = s.NewBlock()
	s.b.End, s.Blocks = Return, append(s.Blocks, s.b)
	return s.b
}

func (s *sketch) add(v Value) *Value { return s.Add(s.b, v) }
func (s *sketch) op(op Op, x, y *Value) *Value {
	return s.add(Value{Op: op, X: x, Y: y, Width: masm.U32})
}
func (s *sketch) input(i int) *Value     { return s.add(Value{Op: LoadSlot, Slot: Slot{Index: i}}) }
func (s *sketch) output(x *Value) *Value { return s.add(Value{Op: StoreSlot, X: x}) }

func (s *sketch) flag(x *Value, c masm.Cond, y *Value) *Value {
	return s.add(Value{Op: Flag, X: x, Cond: c, Y: y})
}

func (s *sketch) check(x *Value, needs Needs) {
	s.add(Value{Op: Check, X: x, Width: masm.U32, Needs: needs})
}

func (s *sketch) phi() *Value {
	s.b.Phis = append(s.b.Phis, s.New(Value{Op: Phi}))
	return s.b.Phis[len(s.b.Phis)-1]
}

func jump(from, to *Block, args ...*Value) {
	from.End, from.Succs, from.Args = Jump, []*Block{to}, args
}

// expect compares the function with its lines, joined by "; ".
func (s *sketch) expect(t *testing.T, want string) {
	t.Helper()
	if got := strings.Join(strings.Fields(strings.ReplaceAll(strings.TrimSpace(s.String()), "\n", "; ")), " "); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

// counting is a loop with a counter and a phi that never changes.
func counting() *sketch {
	s := newSketch()
	entry, loop := s.Blocks[0], s.block()
	counter, step := s.phi(), s.phi()
	jump(entry, loop, s.Const(0), s.Const(3))
	jump(loop, loop, s.op(Add, counter, step), step)
	return s
}

func TestRemoveTrivialPhis(t *testing.T) {
	s := counting()
	RemoveTrivialPhis(s.Func)
	s.expect(t, "b0[]:; jump b1[0]; b1[v0]:; v4 = add v0 3; jump b1[v4]")
}

func TestEliminateDeadCode(t *testing.T) {
	s := counting()
	s.output(s.b.Phis[1])
	EliminateDeadCode(s.Func)
	s.expect(t, "b0[]:; jump b1[3]; b1[v1]:; store sp[0] v1; jump b1[v1]")
}

func TestFoldConstants(t *testing.T) {
	s := newSketch()
	x := s.input(0)
	s.output(s.op(Mul, s.op(Add, s.Const(5), s.Const(3)), x))
	s.output(s.op(Sub, s.op(Add, x, s.Const(5)), s.Const(5)))
	s.output(s.op(Shl, x, s.Const(32)))
	s.output(s.flag(s.Const(-1), masm.HI, s.Const(1)))
	s.add(Value{Op: Guard, X: s.Const(3), Cond: masm.EQ, Y: s.Const(5)})
	FoldConstants(s.Func)
	s.expect(t, "b0[]:; v0 = load sp[0]; v4 = shl v0 3; store sp[0] v4; v6 = add v0 5; store sp[0] v0; store sp[0] 0; store sp[0] -1; return")
}

func TestCombineComparisons(t *testing.T) {
	s := newSketch()
	less := s.flag(s.input(0), masm.LT, s.input(1))
	s.b.End, s.b.X, s.b.Cond, s.b.Y = If, s.flag(less, masm.EQ, s.Const(0)), masm.EQ, s.Const(0)
	CombineComparisons(s.Func)
	if b := s.b; b.X != less.X || b.Cond != masm.LT || b.Y != less.Y {
		t.Errorf("got\n%v", s)
	}
}

func TestFoldBranchesKeepsEachBlockAfterAPredecessor(t *testing.T) {
	s := newSketch()
	entry, never, always, top, middle := s.Blocks[0], s.block(), s.block(), s.block(), s.block()
	entry.End, entry.X, entry.Cond, entry.Y, entry.Succs = If, s.Const(1), masm.EQ, s.Const(0), []*Block{never, always}
	jump(never, top)
	jump(always, middle)
	jump(top, middle)
	jump(middle, top)
	if FoldBranches(s.Func); !slices.Equal(s.Blocks, []*Block{entry, always, middle, top}) {
		t.Errorf("got %v", s.Blocks)
	}
}

func TestLowerDivisionIsExact(t *testing.T) {
	var run func(v *Value, x int32) int32
	run = func(v *Value, x int32) int32 {
		switch v.Op {
		case Const:
			return v.Aux
		case LoadSlot:
			return x
		case MulHigh:
			return int32(uint64(uint32(run(v.X, x))) * uint64(uint32(v.Aux)) >> v.Shift)
		case Flag:
			return map[bool]int32{true: -1}[holds(v.Cond, run(v.X, x), run(v.Y, x))]
		}
		return evaluate(v.Op, run(v.X, x), run(v.Y, x))
	}
	for _, d := range []int32{1, 2, 3, 7, 10, 120, 641, 65537, 1 << 30, 1<<30 + 1, math.MaxInt32, -2, -7, math.MinInt32} {
		s := newSketch()
		result := s.output(s.op(FloorDiv, s.input(0), s.Const(d)))
		if LowerDivision(s.Func); strings.Contains(s.String(), "div ") != (d < 0) {
			t.Errorf("by %d:\n%v", d, s)
		}
		last := math.MaxInt32 / d * d
		for _, x := range []int32{0, 1, -1, d, d - 1, -d, -d - 1, last, last - 1, -last, -last - 1, math.MaxInt32, math.MinInt32} {
			if got, want := run(result.X, x), int32(math.Floor(float64(x)/float64(d))); got != want {
				t.Errorf("%d / %d = %d, want %d", x, d, got, want)
			}
		}
	}
}

func TestEliminateCommonSubexpressions(t *testing.T) {
	s := newSketch()
	p, q := s.input(0), s.input(1)
	s.check(p, InRange)
	s.op(Load, p, nil)
	s.check(p, InRange|Untranslated)
	s.op(Store, q, s.op(Load, p, nil))
	s.output(s.op(Add, s.op(Load, q, nil), s.op(Load, p, nil))) // the store may have changed p's cell
	s.add(Value{Op: Call, X: q})
	s.check(p, InRange)
	EliminateCommonSubexpressions(s.Func)
	s.expect(t, "b0[]:; v0 = load sp[0]; v1 = load sp[1]; check read v0; v3 = load v0; check unmarked v0; store v1 v3; "+
		"v8 = load v0; v9 = add v3 v8; store sp[0] v9; call v1; check read v0; return")
}

func TestPin(t *testing.T) {
	s := newSketch()
	s.check(s.Const(100), InRange)
	s.check(s.Const(200), InRange|Untranslated)
	s.check(s.Const(302), InRange)
	s.check(s.Const(1000), InRange)
	if top := Pin(s.Func, 1000); top != 204 {
		t.Errorf("top %d", top)
	}
	s.expect(t, "b0[]:; check unmarked 200; check read 302; check read 1000; return")
}

func TestLegalise(t *testing.T) {
	s := newSketch()
	x := s.input(0)
	s.op(Sub, s.Const(7), x)
	s.flag(s.Const(7), masm.LT, x)
	Legalise(s.Func)
	s.expect(t, "b0[]:; v0 = load sp[0]; v4 = copy 7; v2 = sub v4 v0; v3 = flag v0 > 7; return")
}

func TestAllocate(t *testing.T) {
	s := counting()
	if !Allocate(s.Func, []masm.Reg{5, 6}) {
		t.Fatal("two registers are enough")
	}
	s.expect(t, "b0[]:; jump b1[0 3]; b1[v0:r5 v1:r6]:; v4:r5 = add v0:r5 v1:r6; jump b1[v4:r5 v1:r6]")

	s = newSketch()
	held := s.input(0) // only an exit needs it
	s.add(Value{Op: Guard, X: s.input(1), Y: s.input(2), Exit: &Exit{Items: []Item{{Value: held}}}})
	if Allocate(s.Func, []masm.Reg{5, 6}) {
		t.Errorf("three values share two registers:\n%v", s)
	}
}
