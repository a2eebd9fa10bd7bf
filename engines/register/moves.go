package register

import "slices"

// This file decides where results go, and brings memory up to date. An item's home
// is its own cell of its stack, and it is settled when that cell holds it.

func (t *translator) stackOf(c class) *stack { return &t.stacks[c] }
func (t *translator) itemAt(home place) *value {
	return t.stackOf(home.class).at(home.cell)
}

// items yields the home and value of each item that the trace has used.
func (t *translator) items(yield func(place, *value) bool) {
	for i := range t.stacks {
		s := &t.stacks[i]
		for cell := s.high - 1; cell >= s.top; cell-- {
			if !yield(place{s.class, cell}, s.at(cell)) {
				return
			}
		}
	}
}

// isOperand reports whether home is one of the top n of the data stack.
func (t *translator) isOperand(home place, n int32) bool {
	return home.class == dataCell && home.cell < t.data.top+n
}

// user finds an item that is worked out from p, other than the top n of the data stack.
func (t *translator) user(p place, n int32) (home place, found bool) {
	for home, v := range t.items {
		if v.place == p && !t.isOperand(home, n) {
			return home, true
		}
	}
	return place{}, false
}

func (t *translator) users(p place) (n int) {
	for _, v := range t.items {
		if v.place == p {
			n++
		}
	}
	return n
}

// vacate makes p free to be written by an instruction that pops n items.
func (t *translator) vacate(p place, n int32) {
	for home, found := t.user(p, n); found; home, found = t.user(p, n) {
		t.settle(home)
	}
}

// spare finds a cell that can take the result of an instruction that pops n items.
func (t *translator) spare(n int32) (p place, found bool) {
	var taken [256]bool
	for home, v := range t.items {
		if v.class == dataCell && !t.isOperand(home, n) {
			taken[uint8(v.cell)] = true
		}
	}
	if home := t.data.home(n - 1); !taken[uint8(home.cell)] {
		return home, true
	}
	for cell := t.data.high - 1; cell >= t.data.low; cell-- {
		if !taken[uint8(cell)] {
			return place{dataCell, cell}, true
		}
	}
	return place{}, false
}

// destination is spare, but makes room if it must. That may settle the operands.
func (t *translator) destination(n int32) value {
	p, found := t.spare(n)
	if !found {
		p = t.data.home(n - 1)
		t.vacate(p, n)
	}
	return contents(p)
}

// produce emits an instruction that replaces n items with its result.
func (t *translator) produce(n int32, in instruction) {
	t.emit(in)
	t.data.drop(n)
	t.data.push(in.d)
	t.fresh = true
}

// producer returns the last instruction, if v is its result and no other item depends on that.
func (t *translator) producer(v value) *instruction {
	if !t.fresh {
		return nil
	}
	if last := &t.code[len(t.code)-1]; last.d == v && t.users(v.place) == 1 {
		return last
	}
	return nil
}

// assign writes v, which is an item, to p.
func (t *translator) assign(p place, v value) {
	in := instruction{d: contents(p), a: v, m: v.m, k: v.k}
	if last := t.producer(v); last != nil {
		redirected := *last
		if redirected.d = in.d; redirected.token() >= 0 {
			*last, t.fresh, t.nonZero = redirected, false, value{}
			return
		}
	}
	switch {
	case v.class == dataPointer:
		in.verb, in.a = dataAddress, value{}
	case v.class == returnPointer:
		in.verb, in.a = returnAddress, value{}
	case v.isConstant() || v.isPlain():
		in.verb = move
	case v.m == 1:
		in.verb, in.b = add, number(v.k)
	default:
		in.verb = linear
	}
	t.emit(in)
}

// settle writes an item to its home, after every item that depends on what is there now.
func (t *translator) settle(home place) {
	item := t.itemAt(home)
	t.settling = append(t.settling, home)
	for *item != contents(home) {
		switch other, blocked := t.blocker(home); {
		case !blocked:
			t.assign(home, *item)
			*item = contents(home)
		case slices.Contains(t.settling, other):
			t.exchange(home, other)
		default:
			t.settle(other)
		}
	}
	t.settling = t.settling[:len(t.settling)-1]
}

func (t *translator) blocker(home place) (place, bool) {
	for other, v := range t.items {
		if v.place == home && other != home {
			return other, true
		}
	}
	return place{}, false
}

// exchange breaks a ring of items that are in each other's homes.
func (t *translator) exchange(p, q place) {
	t.emit(instruction{verb: exchange, d: contents(p), a: contents(q)})
	for _, v := range t.items {
		switch v.place {
		case p:
			v.place = q
		case q:
			v.place = p
		}
	}
}

// settleAll settles every item but the top n of the data stack, and the return
// addresses of the words that are being expanded.
func (t *translator) settleAll(n int32) {
	if t.fresh { // first, while the last instruction can still be redirected
		if home, found := t.user(t.code[len(t.code)-1].d.place, n); found {
			t.settle(home)
		}
	}
	for home, v := range t.items {
		if !t.isOperand(home, n) && !isExpansion(home, *v, t.returns.top) && *v != contents(home) {
			t.settle(home)
		}
	}
}

// isExpansion reports whether v is a return address that may stay unsettled across a jump.
func isExpansion(home place, v value, top int32) bool {
	return v.back && home.class == returnCell && home.cell-top <= maxLabelDrift
}

// settleReturns settles the return stack, but for its top n items.
func (t *translator) settleReturns(n int32) {
	for depth := n; t.returns.top+depth < t.returns.high; depth++ {
		t.settle(t.returns.home(depth))
	}
}

// force makes an item of the data stack plain. Other items that are plain stay so.
func (t *translator) force(depth int32) {
	item := t.data.item(depth)
	v := *item
	if v.isPlain() {
		return
	}
	// Copies are worked out once, and best in the home of the deepest.
	isCopy := func(other *value) bool { return other == item || *other == v && !v.isConstant() }
	for home, candidate := range t.items {
		if home.class == dataCell && isCopy(candidate) && t.onlyUsers(home, isCopy) {
			t.share(home, v, isCopy)
			return
		}
	}
	for cell := t.data.high - 1; cell >= t.data.low; cell-- {
		if p := (place{dataCell, cell}); t.onlyUsers(p, isCopy) {
			t.share(p, v, isCopy)
			return
		}
	}
	t.settle(t.data.home(depth))
}

func (t *translator) onlyUsers(p place, allowed func(*value) bool) bool {
	for _, v := range t.items {
		if v.place == p && !allowed(v) {
			return false
		}
	}
	return true
}

func (t *translator) share(p place, v value, isCopy func(*value) bool) {
	t.assign(p, v)
	for _, other := range t.items {
		if isCopy(other) {
			*other = contents(p)
		}
	}
	t.fresh = true
}

// operand makes an item plain, unless it is a constant.
func (t *translator) operand(depth int32) {
	if !t.data.item(depth).isConstant() {
		t.force(depth)
	}
}
