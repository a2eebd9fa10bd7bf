package nativethread

import (
	"math"

	"github.com/beetlelab/beetle/internal/native/masm"
)

// spend pays for a static jump, or declines it.
func (b *body) spend() {
	b.cost()
	b.Spend(b.Fuel, b.w.Arg(), true, b.refund())
}

// lookUp pays for a jump to addr and returns its position, or declines it.
func (b *body) lookUp(addr masm.Reg) masm.Reg {
	pos := b.newScratch()
	b.findEntry(pos, addr, b.decline())
	b.cost()
	b.Op(masm.Sub, b.w, b.w, b.Temp().Arg())
	b.Spend(b.Fuel, b.w.Arg(), true, b.refund())
	return pos
}

func dupUnlessZero(b *body) {
	x, zero := b.item(0), b.NewLabel()
	b.Branch(masm.EQ, x, masm.Imm(0), zero)
	b.replace(0, x)
	b.Bind(zero)
}

func branchIfZero(b *body) {
	onwards := b.NewLabel()
	b.Branch(masm.NE, b.item(0), masm.Imm(0), onwards)
	b.spend()
	b.replace(1)
	b.jump()
	b.Bind(onwards)
	b.replace(1)
}

func execute(b *body, xt masm.Reg) {
	pos := b.lookUp(xt)
	b.pushReturn(b.here())
	b.replace(1)
	b.jumpTo(pos)
}

func loop(b *body) {
	index, done := b.loaded(b.RP.At(0)), b.NewLabel()
	b.Op(masm.Add, index, index, masm.Imm(1))
	b.BranchMem(masm.EQ, masm.U32, index, b.RP.At(4), done)
	b.spend()
	b.Store(masm.U32, b.RP.At(0), index.Arg())
	b.jump()
	b.Bind(done)
	b.popReturn(2)
}

func plusLoop(b *body) {
	step, index, done := b.item(0), b.loaded(b.RP.At(0)), b.NewLabel()
	// Measured from limit - 2³¹, the index crosses the limit when it overflows.
	b.Load(masm.U32, b.w, b.RP.At(4))
	b.Op(masm.Add, b.Temp(), index, masm.Imm(math.MinInt32))
	b.Op(masm.Sub, b.Temp(), b.Temp(), b.w.Arg())
	b.BranchOverflow(true, b.Temp(), step.Arg(), done)
	b.spend()
	b.Op(masm.Add, index, index, step.Arg())
	b.Store(masm.U32, b.RP.At(0), index.Arg())
	b.replace(1)
	b.jump()
	b.Bind(done)
	b.popReturn(2)
	b.replace(1)
}
