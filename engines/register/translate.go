package register

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// A trace is cut after about this many cycles.
const maxTraceCycles = 250

// A position is the machine's EP and A, and the cycles that the trace has run to get there.
type position struct {
	ep, a  uint32
	cycles int32
}

// A translator runs bForth on symbolic stacks, a trace at a time, and emits an
// instruction only where there is real work. A trace goes through branches and short words.
type translator struct {
	*state
	memory []uint32
	marks  *codecache.Marks
	sizes  wordSizes

	// slack is how many cells on each side of both stack pointers are always within their limits.
	slack int32
	// Addresses under pinLimit can be variables. Those that are lie under pinned.
	pinLimit, pinned uint32
	// Translated code writes the assigned cells without looking at their marks. One
	// that turns out to be code is rewritten, and makes all translations stale.
	assigned  cellSet
	rewritten map[uint32]bool
	stale     bool

	exits     []exit
	unsettled []unsettledItem

	// The rest is about the trace in hand.
	stacks        [2]stack
	data, returns *stack
	code          []instruction
	now, before   position // after and before the opcode being translated
	check         int      // the index in code of the check of the stacks, or -1
	fresh         bool     // the last instruction only works out its d
	nonZero       value    // what ?DUP has just found not to be 0
	looped        bool     // the trace has followed a branch back
	testing       bool     // and has met no conditional branch since
	settling      []place
}

// An effect is what an opcode needs, from [isa.Info].
type effect struct {
	in, out, returnsIn, returnsOut int32
	operand                        isa.Operand
}

var effects = func() (all [256]effect) {
	for op := range isa.Opcode(isa.Count) {
		info, _ := op.Info()
		all[op] = effect{int32(info.In), int32(info.Out), int32(info.RIn), int32(info.ROut), info.Operand}
	}
	all[isa.QDup].out = 2
	return all
}()

func (t *translator) holds(addr uint32) bool { return addr%4 == 0 && addr/4 < uint32(len(t.memory)) }

// take reads the cell at EP, on which the translation now depends.
func (t *translator) take(at *position) uint32 {
	if t.assigned.has(at.ep) {
		t.rewritten[at.ep], t.stale = true, true
	}
	t.marks.Add(at.ep)
	at.ep += 4
	return t.memory[at.ep/4-1]
}

// fetched returns the position after a jump to addr.
func (t *translator) fetched(addr uint32) position {
	at := position{ep: addr, cycles: t.now.cycles}
	at.a = t.take(&at)
	return at
}

func (t *translator) emit(in instruction) {
	t.code, t.fresh, t.nonZero = append(t.code, in), false, value{}
}

func (t *translator) frameAt(top int32) frame { return frame{top, top, top, -t.slack, t.slack} }

// reach makes sure that the items of s from depth low to just before high are within its limits.
func (t *translator) reach(s *stack, low, high int32) {
	if low >= high || s.top+low >= s.checkedLow && s.top+high <= s.checkedHigh {
		return
	}
	if t.check < 0 {
		t.check = len(t.code)
		t.emit(instruction{verb: check, declined: t.exitBefore()})
	}
	s.checkedLow, s.checkedHigh = min(s.checkedLow, s.top+low), max(s.checkedHigh, s.top+high)
	in := &t.code[t.check]
	in.s, in.m = bytesIn(t.data.checkedLow), bytesIn(t.data.checkedHigh)
	in.r, in.k = bytesIn(t.returns.checkedLow), bytesIn(t.returns.checkedHigh)
}

// follow translates to the end of the trace.
func (t *translator) follow() {
	for t.step() {
		if t.now.cycles >= maxTraceCycles || t.data.drifted(maxDrift) || t.returns.drifted(maxDrift) {
			t.settleAll(0)
			t.jump()
			return
		}
	}
}

func (f frame) drifted(cells int32) bool { return f.top < -cells || f.top > cells }

// leave ends the trace before the opcode in hand.
func (t *translator) leave() bool {
	t.emit(instruction{verb: leave, declined: t.exitBefore()})
	return false
}

// step translates one cycle, and reports whether the trace goes on.
func (t *translator) step() bool {
	t.before = t.now
	op := isa.Opcode(t.now.a)
	t.now.a, t.now.cycles = uint32(int32(t.now.a)>>8), t.now.cycles+1
	e := &effects[op]
	fetches := op == isa.Next || op == isa.NextFF || e.operand == isa.ImmediateLiteral || e.operand == isa.ImmediateTarget
	if (fetches || e.operand != isa.NoOperand) && !t.holds(t.now.ep) {
		return t.leave()
	}
	t.reach(t.data, min(0, e.in-e.out), e.in)
	t.reach(t.returns, min(0, e.returnsIn-e.returnsOut), e.returnsIn)

	var operand uint32
	switch e.operand {
	case isa.NoOperand:
	case isa.ImmediateLiteral:
		op, operand = op-1, t.now.a
	case isa.ImmediateTarget:
		op, operand = op-1, t.now.ep+t.now.a*4
	default:
		operand = t.take(&t.now)
	}
	switch {
	case codecache.HasStaticTarget(op):
		return t.staticJump(op, operand, fetches)
	case codecache.HasComputedTarget(op):
		return t.computedJump(op)
	case fetches && op != isa.Literal && t.before.a == 0 && t.isEmpty(t.now.ep):
		return t.leave() // empty memory may lead to a stack, so it is better not marked
	case !t.shuffle(op, operand) && !t.compute(op):
		return t.leave()
	case fetches:
		t.now = t.fetched(t.now.ep)
	}
	return true
}

func (t *translator) isEmpty(addr uint32) bool {
	return t.memory[addr/4] == 0 && t.memory[addr/4-1] == 0
}

var constants = [...]uint32{isa.Zero: 0, isa.One: 1, isa.MinusOne: minusOne, isa.Cell: 4, isa.MinusCell: minusOne - 3}

// shuffle does the instructions that need no code, and reports whether op is one.
func (t *translator) shuffle(op isa.Opcode, operand uint32) bool {
	s, r := t.data, t.returns
	switch op {
	case isa.Next, isa.NextFF:
	case isa.Dup:
		s.push(*s.item(0))
	case isa.Drop:
		s.pop()
	case isa.Swap:
		s.roll(1)
	case isa.Over:
		s.push(*s.item(1))
	case isa.Rot:
		s.roll(2)
	case isa.MinusRot:
		s.roll(2)
		s.roll(2)
	case isa.Tuck:
		s.roll(1)
		s.push(*s.item(1))
	case isa.Nip:
		s.roll(1)
		s.pop()
	case isa.Pick, isa.Roll:
		u := *s.item(0)
		if !u.isConstant() || u.k > maxDepth {
			return false
		}
		t.reach(s, 0, int32(u.k)+2)
		if s.pop(); op == isa.Pick {
			s.push(*s.item(int32(u.k)))
		} else {
			s.roll(int32(u.k))
		}
	case isa.ToR:
		r.push(s.pop().copied())
	case isa.RFrom:
		s.push(r.pop())
	case isa.RFetch:
		s.push(*r.item(0))
	case isa.J:
		s.push(*r.item(2))
	case isa.Do:
		r.push(s.item(1).copied(), s.item(0).copied())
		s.drop(2)
	case isa.Unloop:
		r.drop(2)
	case isa.Zero, isa.One, isa.MinusOne, isa.Cell, isa.MinusCell:
		s.push(number(constants[op]))
	case isa.Literal:
		s.push(number(operand))
	case isa.Create:
		s.push(number(t.now.ep))
	case isa.SPFetch:
		s.push(value{place: place{class: dataPointer}, m: 1, k: bytesIn(s.top)})
	case isa.RPFetch:
		s.push(value{place: place{class: returnPointer}, m: 1, k: bytesIn(r.top)})
	default:
		return false
	}
	return true
}

// compute does the other instructions that do not jump, and reports false for one that it leaves.
func (t *translator) compute(op isa.Opcode) bool {
	switch op {
	case isa.QDup:
		t.dupIfNonZero()
	case isa.SwapMinus:
		t.data.roll(1)
		t.dyadic(subtract)
	case isa.Abs:
		t.monadic(abs, value{})
	case isa.Pick, isa.Roll, isa.SlashMod, isa.USlashMod, isa.SSlashRem:
		t.inPlace(op, 0)
	case isa.Fetch:
		t.fetch()
	case isa.CFetch:
		t.load(loadByte, loadByteScaled)
	case isa.Store:
		t.storeCell()
	case isa.CStore:
		t.store(storeByte, storeByteScaled)
	case isa.PlusStore:
		t.plusStore()
	case isa.SPStore:
		t.setPointer(t.data, setSP)
	case isa.RPStore:
		t.setPointer(t.returns, setRP)
	case isa.Lib:
		t.reach(t.data, 0, 1)
		n := *t.data.item(0)
		if !n.isConstant() || !routines.IsArithmetic(n.k) || !routines.Marked(t.now.a) {
			t.settleAll(0) // which is quicker than restoring them
			t.settleReturns(0)
			return false
		}
		t.inPlace(codecache.Arithmetic(n.k), 1)
	default:
		if int(op) >= isa.Count {
			return false
		}
		if as := asDyadic[op]; as.verb != 0 {
			t.withConstant(as.verb, as.k)
			return true
		}
		return dyadicVerbs[op] != 0 && t.dyadic(dyadicVerbs[op])
	}
	return true
}
