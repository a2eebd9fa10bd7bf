package compiler

import (
	"slices"

	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
)

// An emitter writes one region: its blocks, and then the side exits and other cold code.
type emitter struct {
	*Compiler
	*jit.Frame
	entry  uint32
	start  masm.Label
	labels []masm.Label // by the ID of a block
}

// A stub is cold code that is still to be written. It is an exit, which first asks for
// fuel if it has somewhere to go back to; or it is the slow path of a check.
type stub struct {
	label, back, failed masm.Label
	exit                *ir.Exit
	check               *ir.Value
}

func (c *Compiler) emit(f *ir.Func, entry uint32, origin int) []byte {
	c.frame.Reset(origin)
	e := &emitter{Compiler: c, Frame: c.frame, entry: entry, start: c.frame.LabelAt(origin), labels: make([]masm.Label, f.BlockIDs())}
	c.stubs = c.stubs[:0]
	blocks := make([]*ir.Block, 0, len(f.Blocks))
	for _, cold := range []bool{false, true} {
		for i, b := range f.Blocks {
			if b.Cold == cold && (i == 0 || destination(b) == b) {
				blocks, e.labels[b.ID] = append(blocks, b), e.NewLabel()
			}
		}
	}
	for i, b := range blocks {
		var next *ir.Block
		if i+1 < len(blocks) {
			next = blocks[i+1]
		}
		if b.Header {
			e.Align(16)
		}
		e.Bind(e.labels[b.ID])
		e.block(b, next)
	}
	for _, s := range c.stubs {
		e.stub(s)
	}
	e.Align(RegionAlignment)
	return e.Finish()
}

// destination threads jumps: it skips blocks that only jump. It ends, because every
// loop has a block that spends fuel.
func destination(b *ir.Block) *ir.Block {
	for b.End == ir.Jump && len(b.Values) == 0 && !hasMoves(b) && !b.Header {
		b = b.Succs[0]
	}
	return b
}

func (e *emitter) label(b *ir.Block) masm.Label { return e.labels[destination(b).ID] }

func (e *emitter) goTo(b, next *ir.Block) {
	if destination(b) != next {
		e.Jump(e.label(b))
	}
}

func (e *emitter) block(b, next *ir.Block) {
	values := b.Values
	// A fuel check at the end of a loop doubles as its backward branch.
	closing := closingCheck(b)
	if closing != nil {
		values = values[:len(values)-1]
	}
	for _, v := range values {
		e.value(v)
	}
	switch b.End {
	case ir.Jump:
		e.parallelMove(moves(b))
		if closing == nil {
			e.goTo(b.Succs[0], next)
			return
		}
		e.Spend(e.Fuel, masm.Imm(closing.Aux), false, e.label(b.Succs[0]))
		e.Jump(e.later(stub{exit: closing.Exit, back: e.label(b.Succs[0])}))
	case ir.If, ir.Overflow:
		want, far, near := true, b.Succs[0], b.Succs[1]
		if destination(far) == next {
			want, far, near = false, near, far
		}
		switch {
		case b.End == ir.Overflow:
			e.BranchOverflow(want, b.X.Reg, arg(b.Y), e.label(far))
		case want:
			e.Branch(b.Cond, b.X.Reg, arg(b.Y), e.label(far))
		default:
			e.Branch(b.Cond.Not(), b.X.Reg, arg(b.Y), e.label(far))
		}
		e.goTo(near, next)
	case ir.Return:
		e.Spend(e.Fuel, masm.Imm(b.Cycles), true, e.LabelAt(e.exits.refuelAndReturn))
		e.Return()
	case ir.Leave:
		e.exit(b.Exit)
	}
}

// closingCheck returns the fuel check that ends b, rewritten to come after the moves
// into the phis; or nil if there is none, or a move overwrites what its exit needs.
func closingCheck(b *ir.Block) *ir.Value {
	n := len(b.Values)
	if b.End != ir.Jump || n == 0 || b.Values[n-1].Op != ir.Spend || b.Values[n-1].Exit == nil {
		return nil
	}
	check, exit := *b.Values[n-1], *b.Values[n-1].Exit
	check.Exit, exit.Items = &exit, slices.Clone(exit.Items)
	for i, item := range exit.Items {
		if at := slices.Index(b.Args, item.Value); at >= 0 {
			exit.Items[i].Value = b.Succs[0].Phis[at]
		} else if slices.ContainsFunc(moves(b), func(m move) bool { return m.to == item.Value.Reg }) {
			return nil
		}
	}
	return &check
}

func arg(v *ir.Value) masm.Arg {
	if v.IsConst() {
		return masm.Imm(v.Aux)
	}
	return v.Reg.Arg()
}

type move struct {
	to   masm.Reg
	from masm.Arg
}

func hasMoves(b *ir.Block) bool {
	for i, value := range b.Args {
		if arg(value) != b.Succs[0].Phis[i].Reg.Arg() {
			return true
		}
	}
	return false
}

func moves(b *ir.Block) (needed []move) {
	for i, value := range b.Args {
		if m := (move{b.Succs[0].Phis[i].Reg, arg(value)}); m.from != m.to.Arg() {
			needed = append(needed, m)
		}
	}
	return needed
}

// parallelMove makes the moves as if all at once.
func (e *emitter) parallelMove(pending []move) {
	for len(pending) > 0 {
		ready := slices.IndexFunc(pending, func(m move) bool {
			return !slices.ContainsFunc(pending, func(other move) bool { return other.from == m.to.Arg() })
		})
		if ready >= 0 {
			e.Move(pending[ready].to, pending[ready].from)
			pending = slices.Delete(pending, ready, ready+1)
			continue
		}
		// The remaining moves form permutations. Break one through the temporary register.
		e.Move(e.Temp(), pending[0].from)
		pending[0].from = e.Temp().Arg()
	}
}

// later returns the label of a stub.
func (e *emitter) later(s stub) masm.Label {
	s.label = e.NewLabel()
	e.stubs = append(e.stubs, s)
	return s.label
}

func (e *emitter) exitLabel(exit *ir.Exit) masm.Label { return e.later(stub{exit: exit}) }

func (e *emitter) stub(s stub) {
	if e.Bind(s.label); s.check != nil {
		e.lookCloser(s.check, s.back, s.failed)
		return
	}
	if s.back != 0 {
		e.Call(e.LabelAt(e.exits.refuel))
		e.Branch(masm.GE, e.Fuel, masm.Imm(0), s.back)
	}
	e.exit(s.exit)
}

// restoreMachine brings the stacks and the fuel up to date.
func (e *emitter) restoreMachine(exit *ir.Exit) {
	for _, item := range exit.Items {
		e.Store(masm.U32, e.slot(item.Slot), arg(item.Value))
	}
	for s, depth := range exit.Depths {
		e.moveStack(ir.Slot{Stack: ir.Stack(s), Index: depth})
	}
	if exit.Cycles != 0 {
		e.Op(masm.Sub, e.Fuel, e.Fuel, masm.Imm(int32(exit.Cycles)))
	}
}

func (e *emitter) exit(exit *ir.Exit) {
	e.restoreMachine(exit)
	if exit.Target == nil {
		e.Move(e.Free[0], masm.Imm(int32(exit.EP)))
		e.Move(e.Free[1], masm.Imm(int32(exit.A)))
		e.Jump(e.LabelAt(e.exits.stop))
		return
	}
	e.Move(e.Free[0], arg(exit.Target))
	if exit.Onwards {
		e.Jump(e.LabelAt(e.exits.dispatch))
	} else {
		e.Jump(e.LabelAt(e.exits.fetch))
	}
}
