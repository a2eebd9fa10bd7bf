package ir

import (
	"slices"

	"github.com/beetlelab/beetle/internal/native/masm"
)

// CombineComparisons replaces a test of a flag against zero with the comparison
// that made the flag.
func CombineComparisons(f *Func) {
	if f.Frugal {
		return
	}
	combine := func(c *masm.Cond, x, y **Value) {
		for (*c == masm.EQ || *c == masm.NE) && (*y).is(0) && (*x).Op == Flag {
			flag := *x
			if *x, *y = flag.X, flag.Y; *c == masm.NE {
				*c = flag.Cond
			} else {
				*c = flag.Cond.Not()
			}
		}
	}
	for _, b := range f.Blocks {
		for _, v := range b.Values {
			if v.Op == Xor && v.X.Op == Flag && v.Y.is(-1) {
				v.Op, v.Cond, v.Y = Flag, masm.EQ, f.Const(0)
			}
			if v.Op == Flag {
				combine(&v.Cond, &v.X, &v.Y)
			}
		}
		if b.End == If {
			combine(&b.Cond, &b.X, &b.Y)
		}
	}
}

// FoldBranches decides constant branches, and drops unreachable blocks.
func FoldBranches(f *Func) {
	for _, b := range f.Blocks {
		if b.End == If && b.X.IsConst() && b.Y.IsConst() {
			if !holds(b.Cond, b.X.Aux, b.Y.Aux) {
				b.Succs = b.Succs[1:]
			}
			b.End, b.Succs, b.X, b.Y = Jump, b.Succs[:1], nil, nil
		}
	}
	// A block that is now reached only from a later one has to move after that.
	reached, waiting := make([]bool, f.blocks), slices.Clone(f.Blocks)
	reached[f.Blocks[0].ID], f.Blocks = true, f.Blocks[:0]
	for before := -1; before != len(f.Blocks); {
		before = len(f.Blocks)
		waiting = slices.DeleteFunc(waiting, func(b *Block) bool {
			if !reached[b.ID] {
				return false
			}
			f.Blocks = append(f.Blocks, b)
			for _, next := range b.Succs {
				reached[next.ID] = true
			}
			return true
		})
	}
}
