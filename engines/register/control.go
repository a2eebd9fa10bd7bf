package register

import "github.com/beetlelab/beetle/isa"

// branchVerbs gives, for a verb, those that jump if its result is 0 and if it is not.
var branchVerbs = [verbs][2]verb{
	equal: {unlessEqual, ifEqual}, unequal: {ifEqual, unlessEqual}, and: {unlessAnd, ifAnd},
	less: {unlessLess, ifLess}, greater: {unlessGreater, ifGreater}, below: {unlessBelow, ifBelow}, above: {unlessAbove, ifAbove},
}

// staticJump reports whether the trace goes on. If fetches, not jumping fetches too.
func (t *translator) staticJump(op isa.Opcode, target uint32, fetches bool) bool {
	if !t.holds(target) {
		return t.leave()
	}
	onward := func() position {
		if fetches {
			return t.fetched(t.now.ep)
		}
		return t.now
	}
	switch op {
	case isa.Call:
		return t.call(target)
	case isa.Branch:
		return t.branch(target)
	case isa.QBranch:
		flag := *t.data.item(0)
		if !flag.isConstant() && flag != t.nonZero {
			t.conditional(t.fetched(target), onward())
			break
		}
		if t.data.pop(); flag.isConstant() && flag.k == 0 {
			return t.branch(target)
		}
		t.now = onward()
	default:
		t.loop(op, t.fetched(target))
		t.now = onward()
	}
	return true
}

// branch follows one jump back, so that a test at the top of a loop is repeated at its foot.
func (t *translator) branch(target uint32) bool {
	back := target < t.now.ep
	if t.now = t.fetched(target); !back {
		return true
	}
	if t.looped {
		t.settleAll(0)
		t.jump()
		return false
	}
	t.looped, t.testing = true, true
	return true
}

// conditional translates ?BRANCH, together with the comparisons that lead to it.
func (t *translator) conditional(ifZero, otherwise position) {
	likely := ifZero.ep <= t.before.ep
	jumpOn, to, onward := 0, ifZero, otherwise
	if t.testing && !likely {
		jumpOn, to, onward, likely = 1, otherwise, ifZero, true
	}
	t.testing = false
	t.force(0)
	test, b, operands := unequal, number(0), int32(1)
	for operands == 1 && b == number(0) && (test == equal || test == unequal) {
		last := t.producer(*t.data.item(0))
		if last == nil || branchVerbs[last.verb][0] == 0 || !last.b.isConstant() && t.data.top == t.data.low {
			break
		}
		if test == equal {
			jumpOn = 1 - jumpOn
		}
		test, b, *t.data.item(0) = last.verb, last.b, last.a
		if !b.isConstant() {
			t.data.push(b)
			operands++
		}
		// The one before may have made the flag that this one tested.
		t.code = t.code[:len(t.code)-1]
		t.fresh = len(t.code) > 0 && branchVerbs[t.code[len(t.code)-1].verb][0] != 0 && t.code[len(t.code)-1].d.class == dataCell
	}
	if likely {
		t.settleAll(operands)
	}
	if operands == 2 {
		b = t.data.pop()
	}
	t.branchTo(to, instruction{verb: branchVerbs[test][jumpOn], a: t.data.pop(), b: b})
	t.now = onward
}

func (t *translator) branchTo(to position, in instruction) {
	in.cost, in.taken = unlinked, t.exitAt(to, branched)
	t.emit(in)
}

func (t *translator) dupIfNonZero() {
	t.operand(0)
	item := t.data.item(0)
	x := *item
	if !x.isConstant() {
		*item = number(0)
		t.branchTo(t.now, instruction{verb: ifEqual, a: x, b: number(0)})
		*item, t.nonZero = x, x
	}
	if !x.isConstant() || x.k != 0 {
		t.data.push(x)
	}
}

func (t *translator) loop(op isa.Opcode, to position) {
	in, operands := instruction{verb: loop, r: bytesIn(t.returns.top)}, int32(0)
	if op == isa.PlusLoop {
		in.verb, operands = plusLoop, 1
		t.operand(0)
	}
	t.returns.item(1)
	t.settleAll(operands)
	t.settle(t.returns.home(0))
	t.settle(t.returns.home(1))
	if op == isa.PlusLoop {
		in.a = t.data.pop()
	}
	t.branchTo(to, in)
	t.returns.drop(2)
	t.testing = false
}

// moving returns an instruction that sets the stack pointers to the tops of the stacks.
func (t *translator) moving(v verb) instruction {
	return instruction{verb: v, s: bytesIn(t.data.top), r: bytesIn(t.returns.top), cost: uint32(t.now.cycles)}
}

// jump ends the trace, whose items must be settled.
func (t *translator) jump() {
	in := t.moving(jump)
	in.cost, in.taken = unlinked, t.exitAt(t.now, jumped)
	t.emit(in)
}

func (t *translator) call(target uint32) bool {
	back := number(t.now.ep)
	back.back = t.expands(target)
	if t.now = t.fetched(target); back.back {
		t.returns.push(back)
		return true
	}
	t.settleAll(0)
	t.settleReturns(0)
	t.returns.push(back)
	in := t.moving(call)
	in.k, in.cost, in.taken = back.k, unlinked, t.exitAt(t.now, called)
	t.emit(in)
	return false
}

// expands reports whether a call of target is better expanded in line.
func (t *translator) expands(target uint32) bool {
	depth := 0
	for home, v := range t.items {
		if v.back && home.class == returnCell {
			if depth++; v.k == t.now.ep {
				return false
			}
		}
	}
	return depth < maxExpansions && t.sizes.of(t.memory, target) <= maxExpandedWord
}

func (t *translator) computedJump(op isa.Opcode) bool {
	if op == isa.Exit {
		return t.exit()
	}
	item := t.data.item(0)
	if op == isa.Execute && item.isConstant() && t.holds(item.k) {
		return t.call(t.data.pop().k)
	}
	p, deferred := place{}, false
	if op == isa.FetchExecute {
		p, deferred = t.variableAt(*item)
	}
	// A deferred word seldom changes. If it has, another trace starts with this cycle, and so does not guess.
	if deferred && t.before.cycles > 0 {
		if xt := t.memory[p.cell]; t.holds(xt) && t.memory[xt/4] != 0 && t.expands(xt) {
			t.branchTo(t.before, instruction{verb: unlessEqual, a: contents(p), b: number(xt)})
			t.data.pop()
			return t.call(xt)
		}
	}
	if !deferred && (op == isa.Execute || item.m != 1 || item.isPointer()) {
		t.force(0)
	}
	t.settleAll(1)
	t.settleReturns(0)
	in := t.moving(execute)
	in.s, in.r, in.k, in.declined = in.s+4, in.r-4, t.now.ep, t.exitBefore()
	if in.a = contents(item.place); deferred {
		in.a = contents(p)
	} else if op == isa.FetchExecute {
		in.verb, in.m, in.g = executeAt, item.k, t.usedCells()
	}
	t.emit(in)
	return false
}

func (t *translator) exit() bool {
	if back := *t.returns.item(0); back.isConstant() && t.holds(back.k) {
		t.returns.pop()
		t.now = t.fetched(back.k)
		return true
	}
	t.settleAll(0)
	t.settleReturns(0)
	in := t.moving(exitWord)
	in.r, in.declined = in.r+4, t.exitBefore()
	t.emit(in)
	return false
}
