package ir

import "github.com/beetlelab/beetle/internal/native/masm"

// A fact is something already computed or checked, in a list that runs back
// through the blocks that have one predecessor.
type fact struct {
	value   *Value
	earlier *fact
}

// Looking no farther back keeps the pass linear, and values short-lived.
const lookBack = 48

// EliminateCommonSubexpressions reuses values that were computed, loaded or stored
// earlier in the extended basic block, and drops redundant checks.
func EliminateCommonSubexpressions(f *Func) {
	preds, atEnd := f.predecessors(), make([]*fact, f.blocks)
	for _, b := range f.Blocks {
		var known *fact
		if p := preds[b.ID]; len(p) == 1 {
			known = atEnd[p[0].ID]
		}
		f.rewriteBlock(b, func(_ *Block, v *Value) *Value {
			switch {
			case v.Op == Call || v.Op == CallOut:
				known = nil
				return v
			case v.Op == Check:
				if v.Needs &^= known.established(v); v.Needs == 0 {
					return nil
				}
			case v.Op == Store:
			case v.Op > Select && v.Op != Load || f.Frugal:
				return v
			default:
				if same := known.find(v); same != nil {
					return same
				}
			}
			known = f.facts.New(fact{v, known})
			return v
		})
		atEnd[b.ID] = known
	}
}

func (known *fact) established(check *Value) (needs Needs) {
	for n := 0; known != nil && n < lookBack; known, n = known.earlier, n+1 {
		if v := known.value; v.Op == Check && v.X == check.X && v.Width == check.Width && v.Extents == check.Extents {
			needs |= v.Needs
		}
	}
	return needs
}

func (known *fact) find(want *Value) *Value {
	for n := 0; known != nil && n < lookBack; known, n = known.earlier, n+1 {
		v := known.value
		if v.Op == Store && want.Op == Load {
			if v.X == want.X && v.Width == masm.U32 && want.Width == masm.U32 {
				return v.Y
			}
			if !v.X.IsConst() || !want.X.IsConst() || overlap(v, want) {
				return nil // it may have changed the cell
			}
		}
		if v.Op == want.Op && v.X == want.X && v.Y == want.Y && v.Aux == want.Aux && v.Shift == want.Shift &&
			v.Cond == want.Cond && v.Width == want.Width && v.Extents == want.Extents {
			return v
		}
	}
	return nil
}

// overlap reports whether two accesses at constant addresses may share a cell.
func overlap(a, b *Value) bool {
	apart := a.X.Aux/4 - b.X.Aux/4
	return apart == 0 || apart == 1 && b.Width == masm.Ptr || apart == -1 && a.Width == masm.Ptr
}
