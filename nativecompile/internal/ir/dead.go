package ir

import "slices"

// RemoveDead drops the values and parameters that nothing needs.
func RemoveDead(f *Func) {
	preds, needed := f.predecessors(), make([]bool, f.values)
	owner := make([]*Block, f.values)
	for _, b := range f.Blocks {
		for _, param := range b.Params {
			owner[param.ID] = b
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
				need(&pred.Args[slices.Index(b.Params, v)])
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
	f.keepParams(func(param *Value) bool { return needed[param.ID] })
	for _, b := range f.Blocks {
		b.Values = slices.DeleteFunc(b.Values, func(v *Value) bool { return !needed[v.ID] })
	}
}
