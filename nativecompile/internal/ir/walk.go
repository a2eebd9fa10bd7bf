package ir

// A visitor is given each place that holds an operand, so that it can change it.
type visitor func(operand **Value)

func (visit visitor) each(operands ...**Value) {
	for _, operand := range operands {
		if *operand != nil {
			visit(operand)
		}
	}
}

func (e *Exit) operands(visit visitor) {
	if e == nil {
		return
	}
	for i := range e.Items {
		visit(&e.Items[i].Value)
	}
	if e.Target != nil {
		visit(&e.Target)
	}
}

func (v *Value) operands(visit visitor) {
	if v.X != nil {
		visit(&v.X)
	}
	if v.Y != nil {
		visit(&v.Y)
	}
	v.Exit.operands(visit)
}

// endOperands visits the operands of b's end.
func (b *Block) endOperands(visit visitor) {
	visit.each(&b.X, &b.Y)
	for i := range b.Args {
		visit(&b.Args[i])
	}
	b.Exit.operands(visit)
}

func (v *Value) resolved() *Value {
	for v.replacement != nil {
		v = v.replacement
	}
	return v
}

func resolve(operand **Value) { *operand = (*operand).resolved() }

// rewrite puts every value through change, which returns the value itself to
// keep it, another to stand for it, or nil to drop it. It may add values to the
// block, and they come first.
func (f *Func) rewrite(change func(b *Block, v *Value) *Value) {
	for _, b := range f.Blocks {
		f.rewriteBlock(b, change)
	}
}

func (f *Func) rewriteBlock(b *Block, change func(b *Block, v *Value) *Value) {
	f.spare, b.Values = append(f.spare[:0], b.Values...), b.Values[:0]
	for _, v := range f.spare {
		v.resolveOperands()
		if changed := change(b, v); changed == v {
			b.Values = f.Append(b.Values, v)
		} else {
			v.replacement = changed
		}
	}
	b.endOperands(resolve)
}

// resolveOperands is v.operands(resolve), without the calls: every pass does it.
func (v *Value) resolveOperands() {
	if v.X != nil {
		v.X = v.X.resolved()
	}
	if v.Y != nil {
		v.Y = v.Y.resolved()
	}
	if e := v.Exit; e != nil {
		for i := range e.Items {
			resolve(&e.Items[i].Value)
		}
		if e.Target != nil {
			resolve(&e.Target)
		}
	}
}

// predecessors is indexed by the ID of a block.
func (f *Func) predecessors() [][]*Block {
	preds := f.byBlock.Zeros(f.blocks)
	for _, b := range f.Blocks {
		for _, next := range b.Succs {
			preds[next.ID] = f.blockLists.Append(preds[next.ID], b)
		}
	}
	return preds
}

// keepPhis removes the other phis, and their arguments.
func (f *Func) keepPhis(keep func(*Value) bool) {
	filter := func(values, phis []*Value) []*Value {
		kept := values[:0]
		for i, phi := range phis {
			if keep(phi) {
				kept = append(kept, values[i])
			}
		}
		return kept
	}
	for _, b := range f.Blocks {
		if b.End == Jump {
			b.Args = filter(b.Args, b.Succs[0].Phis)
		}
	}
	for _, b := range f.Blocks {
		b.Phis = filter(b.Phis, b.Phis)
	}
}
