package nativethread

import (
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
)

// A program may name a cached item by its address, so whatever reads memory
// spills first. A plain store need not: it pops all the cached items.

// fetch leaves the stack as it is, since @EXECUTE may still decline.
func fetch(b *body, width masm.Width) masm.Reg {
	source := b.address(width, b.item(0), false)
	b.spill()
	x := source.Index
	if len(b.cache) > 0 && x == b.cache[0] {
		x = b.newScratch()
	}
	b.Load(width, x, source)
	return x
}

func store(b *body, width masm.Width) {
	b.Store(width, b.address(width, b.item(0), true), b.item(1).Arg())
	b.replace(2)
}

func plusStore(b *body) {
	target := b.address(masm.U32, b.item(0), true)
	b.spill()
	b.Load(masm.U32, b.w, target)
	b.Op(masm.Add, b.w, b.w, b.item(1).Arg())
	b.Store(masm.U32, target, b.w.Arg())
	b.replace(2)
}

// deepItem returns the address of the cell above the item that PICK or ROLL names.
func deepItem(b *body, u masm.Reg) masm.Reg {
	p := b.newScratch()
	b.Address(p, b.SP.At(0).Plus(u, 2))
	b.BranchPtr(masm.HI, p, b.spMax, b.decline())
	b.spill()
	return p
}

func pick(b *body) {
	u := b.item(0)
	b.Load(masm.U32, u, deepItem(b, u).At(4))
	b.replace(1, u)
}

func roll(b *body) {
	u := b.item(0)
	b.Branch(masm.HI, u, masm.Imm(32), b.decline()) // too slow to pass for one unit of fuel
	p := deepItem(b, u)
	again, done := b.NewLabel(), b.NewLabel()
	b.Load(masm.U32, u, p.At(4))
	b.Bind(again)
	b.BranchPtr(masm.EQ, p, b.SP, done)
	b.Load(masm.U32, b.w, p.At(0))
	b.Store(masm.U32, p.At(4), b.w.Arg())
	b.Address(p, p.At(-4))
	b.Jump(again)
	b.Bind(done)
	b.Store(masm.U32, p.At(4), u.Arg())
	b.Address(b.SP, p.At(4))
	b.reload()
}

func pushPointer(b *body, pointer masm.Reg) {
	b.Op(masm.Sub, b.w, pointer, b.Memory.Arg())
	b.replace(0, b.w)
}

// newPointer declines unless the top item is a stack pointer within the limits.
func newPointer(b *body, low, high jit.Slot) masm.Mem {
	x := b.item(0)
	b.BranchBits(masm.NE, x, masm.Imm(3), b.decline())
	b.Address(b.w, b.Memory.At(0).Plus(x, 0))
	b.BranchMem(masm.LO, masm.Ptr, b.w, b.Slot(low), b.decline())
	b.BranchMem(masm.HI, masm.Ptr, b.w, b.Slot(high), b.decline())
	return b.w.At(0)
}

func setSP(b *body) {
	pointer := newPointer(b, jit.SPMin, jit.SPMax)
	b.spill()
	b.Address(b.SP, pointer)
	b.reload()
}
