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
	visit.each(&v.X, &v.Y)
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
		b.rewrite(change)
	}
}

func (b *Block) rewrite(change func(b *Block, v *Value) *Value) {
	values := b.Values
	b.Values = make([]*Value, 0, len(values))
	for _, v := range values {
		v.operands(resolve)
		if changed := change(b, v); changed == v {
			b.Values = append(b.Values, v)
		} else {
			v.replacement = changed
		}
	}
	b.endOperands(resolve)
}

// predecessors is indexed by the ID of a block.
func (f *Func) predecessors() [][]*Block {
	preds := make([][]*Block, f.blocks)
	for _, b := range f.Blocks {
		for _, next := range b.Succs {
			preds[next.ID] = append(preds[next.ID], b)
		}
	}
	return preds
}

// keepPhis removes the other phis, and their arguments.
func (f *Func) keepPhis(keep func(*Value) bool) {
	filter := func(values, phis []*Value) (kept []*Value) {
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
