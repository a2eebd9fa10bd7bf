package ir

import (
	"math/bits"
	"slices"

	"github.com/beetlelab/beetle/internal/native/masm"
)

// Allocate gives every value one of the registers for its whole life, or
// reports false if too many are live at once. It never spills: the stacks are
// where items go when there is no room, and that is decided in lifting.
//
// A definition comes before all its uses, so taking the blocks in order, the
// values live at a definition already have their registers.
func Allocate(f *Func, registers []masm.Reg) bool {
	a := &allocator{f: f, registers: registers, values: f.valueLists.Zeros(f.values), partners: f.byValue.Zeros(f.values)}
	a.findPartners()
	a.findLiveness()
	for _, b := range f.Blocks {
		if !a.allocate(b) {
			return false
		}
	}
	return true
}

type allocator struct {
	f         *Func
	registers []masm.Reg
	values    []*Value   // by ID
	partners  [][]*Value // by ID: values to coalesce with, since sharing a register saves a move
	liveIn    []set      // by block; its phis are not among them
}

type set []uint64

func (s set) has(v *Value) bool { return s[v.ID/64]&(1<<(v.ID%64)) != 0 }
func (s set) add(v *Value)      { s[v.ID/64] |= 1 << (v.ID % 64) }
func (s set) remove(v *Value)   { s[v.ID/64] &^= 1 << (v.ID % 64) }

func (s set) use(operand **Value) {
	if !(*operand).IsConst() {
		s.add(*operand)
	}
}

func (a *allocator) findPartners() {
	// Cold edges get the first choice: if one needs no moves, its block disappears.
	for _, cold := range []bool{true, false} {
		for _, b := range a.f.Blocks {
			for i, arg := range b.Args {
				if phi := b.Succs[0].Phis[i]; b.Cold == cold && !arg.IsConst() {
					a.partners[arg.ID], a.partners[phi.ID] = a.f.valueLists.Append(a.partners[arg.ID], phi), a.f.valueLists.Append(a.partners[phi.ID], arg)
				}
			}
		}
	}
}

// liveAtEnd sets live to the values that are needed by b's end or after it.
func (a *allocator) liveAtEnd(b *Block, live set) {
	clear(live)
	for _, next := range b.Succs {
		for i, word := range a.liveIn[next.ID] {
			live[i] |= word
		}
	}
	b.endOperands(live.use)
}

func (a *allocator) findLiveness() {
	words := a.f.values/64 + 1
	storage := set(a.f.words.Zeros((a.f.blocks + 1) * words))
	a.liveIn = slices.AppendSeq(make([]set, 0, a.f.blocks+1), slices.Chunk(storage, words))
	live := a.liveIn[a.f.blocks]
	for changed := true; changed; {
		changed = false
		for _, b := range slices.Backward(a.f.Blocks) {
			a.liveAtEnd(b, live)
			for _, v := range slices.Backward(b.Values) {
				live.remove(v)
				v.operands(live.use)
			}
			for _, phi := range b.Phis {
				live.remove(phi)
			}
			changed = changed || !slices.Equal(live, a.liveIn[b.ID])
			copy(a.liveIn[b.ID], live)
		}
	}
}

func (a *allocator) allocate(b *Block) bool {
	// Going backwards, the first use of a value that is met is its last.
	type death struct {
		at    int
		value *Value
	}
	deaths := make([]death, 0, 64)
	live := a.liveIn[a.f.blocks]
	a.liveAtEnd(b, live)
	for i, v := range slices.Backward(b.Values) {
		v.operands(func(operand **Value) {
			if used := *operand; !used.IsConst() && !live.has(used) {
				live.add(used)
				deaths = append(deaths, death{i, used})
			}
		})
	}

	var taken uint32
	for i, word := range a.liveIn[b.ID] {
		for ; word != 0; word &= word - 1 {
			taken |= 1 << a.values[i*64+bits.TrailingZeros64(word)].Reg
		}
	}
	// Phis that can have a partner's register choose first.
	for _, phi := range b.Phis {
		a.assign(phi, &taken, nil)
	}
	for _, phi := range b.Phis {
		if phi.Reg == masm.NoReg && !a.assign(phi, &taken, a.registers) {
			return false
		}
	}
	for i, v := range b.Values {
		for ; len(deaths) > 0 && deaths[len(deaths)-1].at == i; deaths = deaths[:len(deaths)-1] {
			taken &^= 1 << deaths[len(deaths)-1].value.Reg
		}
		if v.Op.hasResult() {
			if !a.assign(v, &taken, a.registers) {
				return false
			}
			if !live.has(v) {
				taken &^= 1 << v.Reg
			}
		}
	}
	return true
}

// assign prefers the register of a partner, of a partner's partner, or of an
// operand that has just died; and then takes any of the others.
func (a *allocator) assign(v *Value, taken *uint32, others []masm.Reg) bool {
	a.values[v.ID] = v
	try := func(r masm.Reg) bool {
		if r == masm.NoReg || *taken&(1<<r) != 0 {
			return false
		}
		v.Reg, *taken = r, *taken|1<<r
		return true
	}
	like := func(other *Value) bool { return other != nil && try(other.Reg) }
	partners := a.partners[v.ID]
	return slices.ContainsFunc(partners, like) ||
		slices.ContainsFunc(partners, func(p *Value) bool { return slices.ContainsFunc(a.partners[p.ID], like) }) ||
		like(v.X) || like(v.Y) || slices.ContainsFunc(others, try)
}
