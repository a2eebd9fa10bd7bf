package ir

// RemoveParams replaces each parameter that can have only one value. That is how
// a constant, such as the limit of a loop, gets into the loop.
func RemoveParams(f *Func) {
	preds := f.predecessors()
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks {
			for i, param := range b.Params {
				if param.replacement == nil {
					param.replacement = onlyArgument(param, i, preds[b.ID])
					changed = changed || param.replacement != nil
				}
			}
		}
	}
	f.keepParams(func(param *Value) bool { return param.replacement == nil })
	f.rewrite(func(_ *Block, v *Value) *Value { return v })
}

func onlyArgument(param *Value, i int, preds []*Block) (only *Value) {
	for _, pred := range preds {
		if arg := pred.Args[i].resolved(); arg != param {
			if only != nil && only != arg {
				return nil
			}
			only = arg
		}
	}
	return only
}
