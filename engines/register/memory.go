package register

// stackItem returns the item that addr is known to name, or nil. The top n of the data stack do not count.
func (t *translator) stackItem(addr value, n int32) *value {
	s := t.returns
	if addr.class == dataPointer {
		s = t.data
	} else {
		n = 0
	}
	depth := int32(addr.k)/4 - s.top
	if !addr.isPointer() || addr.k%4 != 0 || depth < n || depth > maxDepth {
		return nil
	}
	t.reach(s, 0, depth+1)
	return s.item(depth)
}

// variableAt returns the cell at addr as a register, if it can be one. The stacks must then keep away from it.
func (t *translator) variableAt(addr value) (p place, ok bool) {
	if !addr.isConstant() || addr.k%4 != 0 || addr.k >= t.pinLimit {
		return p, false
	}
	t.pinned = max(t.pinned, addr.k+4)
	return place{variable, int32(addr.k / 4)}, true
}

// access fills in the address of an instruction, which is the top item.
func (t *translator) access(in instruction, scaled verb) instruction {
	addr := *t.data.item(0)
	if addr.isConstant() {
		addr.place = place{class: variable} // any cell will do, times 0
	}
	if addr.m != 1 {
		in.verb = scaled
	}
	in.a, in.m, in.k = contents(addr.place), addr.m, addr.k
	in.g, in.declined = t.usedCells(), t.exitBefore()
	return in
}

func (t *translator) usedCells() uint32 { return t.data.used() | t.returns.used()<<16 }

func (t *translator) fetch() {
	addr := t.data.item(0)
	if item := t.stackItem(*addr, 1); item != nil {
		*addr = *item
	} else if p, ok := t.variableAt(*addr); ok {
		*addr = contents(p)
	} else {
		t.load(load, loadScaled)
	}
}

func (t *translator) load(plain, scaled verb) {
	if t.data.item(0).isPointer() {
		t.force(0)
	}
	t.produce(1, t.access(instruction{verb: plain, d: t.destination(1)}, scaled))
}

// assignable is variableAt for a cell that is to be written with no look at its mark.
func (t *translator) assignable(addr value) (place, bool) {
	p, ok := t.variableAt(addr)
	if !ok || t.Marks.At(uint(p.cell)) != 0 || t.rewritten[addr.k] {
		return p, false
	}
	t.assigned.add(addr.k)
	return p, true
}

func (t *translator) storeCell() {
	addr := *t.data.item(0)
	if item := t.stackItem(addr, 2); item != nil {
		*item = t.data.item(1).copied()
		t.data.drop(2)
	} else if p, ok := t.assignable(addr); ok {
		t.data.pop()
		t.setVariable(p)
	} else {
		t.store(store, storeScaled)
	}
}

func (t *translator) setVariable(p place) {
	t.data.item(0)
	t.vacate(p, 1)
	t.assign(p, *t.data.item(0))
	t.data.pop()
}

func (t *translator) plusStore() {
	addr := t.data.item(0)
	if item := t.stackItem(*addr, 2); item != nil {
		*addr = *item
		t.dyadic(add)
		*item = t.data.pop().copied()
	} else if p, ok := t.assignable(*addr); ok {
		*addr = contents(p)
		t.dyadic(add)
		t.setVariable(p)
	} else {
		t.store(addTo, addToScaled)
	}
}

func (t *translator) store(plain, scaled verb) {
	if t.operand(1); t.data.item(0).isPointer() {
		t.force(0)
	}
	for home, v := range t.items {
		if v.class == variable && !t.isOperand(home, 2) { // the store may change it
			t.settle(home)
		}
	}
	t.emit(t.access(instruction{verb: plain, b: *t.data.item(1)}, scaled))
	t.data.drop(2)
}

// setPointer translates SP! or RP!.
func (t *translator) setPointer(s *stack, v verb) {
	t.force(0)
	t.settleAll(1)
	t.settleReturns(0)
	t.emit(instruction{verb: v, a: *t.data.item(0), declined: t.exitBefore()})
	t.data.pop()
	s.frame, t.check = t.frameAt(0), -1
}

// A cellSet is a set of addresses of cells.
type cellSet []uint64

func (s cellSet) has(addr uint32) bool {
	return int(addr/256) < len(s) && s[addr/256]>>(addr/4%64)&1 != 0
}

func (s *cellSet) add(addr uint32) {
	if missing := int(addr/256) + 1 - len(*s); missing > 0 {
		*s = append(*s, make(cellSet, missing)...)
	}
	(*s)[addr/256] |= 1 << (addr / 4 % 64)
}
