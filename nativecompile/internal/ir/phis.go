package ir

// RemoveTrivialPhis replaces each phi that can have only one value. That is how
// a constant, such as the limit of a loop, gets into the loop.
func RemoveTrivialPhis(f *Func) {
	preds := f.predecessors()
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks {
			for i, phi := range b.Phis {
				if phi.replacement == nil {
					phi.replacement = onlyArgument(phi, i, preds[b.ID])
					changed = changed || phi.replacement != nil
				}
			}
		}
	}
	f.keepPhis(func(phi *Value) bool { return phi.replacement == nil })
	f.rewrite(func(_ *Block, v *Value) *Value { return v })
}

func onlyArgument(phi *Value, i int, preds []*Block) (only *Value) {
	for _, pred := range preds {
		if arg := pred.Args[i].resolved(); arg != phi {
			if only != nil && only != arg {
				return nil
			}
			only = arg
		}
	}
	return only
}
