package nativethread

import (
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
)

// A site is what a technique supplies to the template of one instruction.
type site interface {
	// decline is where to go to stop before this instruction, and refund where to
	// go if w has just been taken from the fuel.
	decline() masm.Label
	refund() masm.Label
	// literal and here give the operand and the return address, perhaps in Temp.
	literal() masm.Arg
	here() masm.Arg
	// cost sets w to the fuel that the jump spends.
	cost()
	// jump goes to the static target, and jumpTo to a position, as a call if the
	// instruction is one. exit does the rest of EXIT.
	jump()
	jumpTo(pos masm.Reg)
	exit(b *body, addr masm.Reg)
}

// A body writes one instruction. As in the portable engines, all its checks
// come before any change, so that declining leaves nothing to undo.
type body struct {
	*registers
	site
	used int // scratch registers
}

func (b *body) newScratch() masm.Reg {
	b.used++
	return b.scratch[b.used-1]
}

func (b *body) loaded(m masm.Mem) masm.Reg {
	r := b.newScratch()
	b.Load(masm.U32, r, m)
	return r
}

// item returns a register with the nth item of the data stack. Once every check
// has passed, an instruction that pops the item may change the register.
func (b *body) item(n int) masm.Reg {
	if n < len(b.cache) {
		return b.cache[n]
	}
	return b.loaded(b.SP.At(4 * int32(n)))
}

// dataRoom declines unless the data stack can grow by n cells, or shrink by -n.
func (b *body) dataRoom(n int) {
	if n > 0 {
		b.BranchPtr(masm.LS, b.moved(b.SP, 1-n), b.spMin, b.decline())
	} else if n < 0 {
		b.BranchPtr(masm.HS, b.moved(b.SP, -n-1), b.spMax, b.decline())
	}
}

func (b *body) returnRoom(n int) {
	if n > 0 {
		b.BranchMem(masm.LS, masm.Ptr, b.moved(b.RP, 1-n), b.Slot(jit.RPMin), b.decline())
	} else if n < 0 {
		b.BranchMem(masm.HS, masm.Ptr, b.moved(b.RP, -n-1), b.Slot(jit.RPMax), b.decline())
	}
}

func (b *body) moved(pointer masm.Reg, cells int) masm.Reg {
	if cells == 0 {
		return pointer
	}
	b.Address(b.Temp(), pointer.At(4*int32(cells)))
	return b.Temp()
}

func (b *body) popReturn(n int32) { b.Address(b.RP, b.RP.At(4*n)) }

func (b *body) pushReturn(values ...masm.Arg) {
	for i, value := range values {
		b.Store(masm.U32, b.RP.At(-4*int32(i+1)), value)
	}
	b.popReturn(-int32(len(values)))
}

func (b *body) push(value masm.Arg) { b.replaceWith(0, []masm.Arg{value}) }

// replace pops n items and pushes results, the last on top.
func (b *body) replace(n int, results ...masm.Reg) {
	var values [3]masm.Arg
	for i, r := range results {
		values[i] = r.Arg()
	}
	b.replaceWith(n, values[:len(results)])
}

// replaceWith is the only code that depends on how many items are in registers.
func (b *body) replaceWith(n int, results []masm.Arg) {
	growth := len(results) - n
	cell := func(i int) masm.Mem { return b.SP.At(4 * int32(i-growth)) }
	// source finds what will be item i, unless that is an old item in memory.
	source := func(i int) (masm.Arg, bool) {
		if i < len(results) {
			return results[len(results)-1-i], true
		}
		if old := i - growth; old < len(b.cache) {
			return b.cache[old].Arg(), true
		}
		return masm.Arg{}, false
	}
	for i := len(b.cache); ; i++ {
		value, held := source(i)
		if !held {
			break
		}
		b.Store(masm.U32, cell(i), value)
	}
	fill := func(i int) {
		if value, held := source(i); held {
			b.Move(b.cache[i], value)
		} else {
			b.Load(masm.U32, b.cache[i], cell(i))
		}
	}
	comesFrom := func(i, other int) bool {
		value, held := source(i)
		return len(b.cache) == 2 && held && value == b.cache[other].Arg()
	}
	switch {
	case comesFrom(1, 0) && comesFrom(0, 1):
		b.Move(b.Temp(), b.cache[0].Arg())
		fill(0)
		b.Move(b.cache[1], b.Temp().Arg())
	case comesFrom(1, 0):
		fill(1)
		fill(0)
	default:
		for i := range b.cache {
			fill(i)
		}
	}
	b.Address(b.SP, b.SP.At(-4*int32(growth)))
}

// address checks or masks a data address, and declines a write to translated code.
func (b *body) address(width masm.Width, addr masm.Reg, write bool) masm.Mem {
	index := b.Temp()
	switch {
	case b.Mask != 0:
		mask, masked := b.Mask, b.newScratch()
		if width == masm.U32 {
			mask &^= 3
		}
		b.Op(masm.And, masked, addr, masm.Imm(int32(mask)))
		addr = masked
	case width == masm.U32:
		b.Op(masm.RotR, index, addr, masm.Imm(2))
		b.Branch(masm.HS, index, masm.Imm(int32(b.Cells)), b.decline())
	default:
		b.Branch(masm.HS, addr, masm.Imm(int32(4*b.Cells)), b.decline())
	}
	if write {
		if b.Mask != 0 || width != masm.U32 {
			b.Op(masm.Shr, index, addr, masm.Imm(2))
		}
		b.BranchByte(b.Marks.Plus(index, 0), b.decline())
	}
	return b.Memory.At(0).Plus(addr, 0)
}
