package ir

import "slices"

// EliminateDeadCode drops the values and phis that nothing needs.
func EliminateDeadCode(f *Func) {
	preds, needed := f.predecessors(), make([]bool, f.values)
	owner := f.blockLists.Zeros(f.values)
	for _, b := range f.Blocks {
		for _, phi := range b.Phis {
			owner[phi.ID] = b
		}
	}
	var need visitor
	need = func(operand **Value) {
		v := *operand
		if needed[v.ID] {
			return
		}
		needed[v.ID] = true
		v.operands(need)
		if b := owner[v.ID]; b != nil {
			for _, pred := range preds[b.ID] {
				need(&pred.Args[slices.Index(b.Phis, v)])
			}
		}
	}
	for _, b := range f.Blocks {
		for i, v := range b.Values {
			if v.Op.hasEffect() {
				need(&b.Values[i])
			}
		}
		if b.End != Jump {
			b.endOperands(need)
		}
	}
	f.keepPhis(func(phi *Value) bool { return needed[phi.ID] })
	for _, b := range f.Blocks {
		b.Values = slices.DeleteFunc(b.Values, func(v *Value) bool { return !needed[v.ID] })
	}
}
