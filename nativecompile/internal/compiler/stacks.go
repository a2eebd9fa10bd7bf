package compiler

import (
	"slices"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
)

// A resident is a stack item that is cached in an SSA value.
type resident struct {
	ir.Item
	dirty bool // its cell in memory is out of date
	free  bool // it is a constant, or expected to turn out one, so needs no register
}

// A path is the state of the machine at a point in the code being lifted.
type path struct {
	*workspace
	block     *ir.Block
	placed    bool // whether block is in the function yet
	residents []resident
	depths    [2]int
	extents   [2]*ir.Extent
	// unpaid is the cycles run but not yet taken from the fuel, as at the start of the current cell.
	unpaid int
}

func (p *path) fork() *path {
	other := p.clone()
	other.block, other.placed = p.f.NewBlock(), false
	return other
}

func (p *path) clone() *path {
	other := p.paths.New(*p)
	other.residents = append(p.items.Empty(len(p.residents)+6), p.residents...)
	return other
}

func (p *path) place() {
	if !p.placed {
		p.f.Blocks, p.placed = append(p.f.Blocks, p.block), true
	}
}

func (p *path) add(v ir.Value) *ir.Value { return p.f.Add(p.block, v) }

// reach widens the range of slots that the code touches. The check at the current
// base covers the whole range.
func (p *path) reach(s ir.Stack, low, high int) {
	e := p.extents[s]
	e.Low, e.High = min(e.Low, low), max(e.High, high)
}

// slot names the nth item of a stack.
func (p *path) slot(s ir.Stack, n int) ir.Slot { return ir.Slot{Stack: s, Index: p.depths[s] + n} }

func (p *path) find(slot ir.Slot) *resident {
	for i := range p.residents {
		if p.residents[i].Slot == slot {
			return &p.residents[i]
		}
	}
	return nil
}

func (p *path) get(slot ir.Slot) *ir.Value {
	if r := p.find(slot); r != nil {
		return r.Value
	}
	p.reach(slot.Stack, slot.Index, slot.Index+1)
	v := p.add(ir.Value{Op: ir.LoadSlot, Slot: slot})
	p.residents = p.items.Append(p.residents, resident{Item: ir.Item{Slot: slot, Value: v}})
	return v
}

func (p *path) set(slot ir.Slot, v *ir.Value) {
	p.reach(slot.Stack, slot.Index, slot.Index+1)
	updated := resident{ir.Item{Slot: slot, Value: v}, true, v.IsConst()}
	if r := p.find(slot); r != nil {
		*r = updated
	} else {
		p.residents = p.items.Append(p.residents, updated)
	}
}

func (p *path) peek(s ir.Stack, n int) *ir.Value { return p.get(p.slot(s, n)) }

// drop forgets the items, whose cells are now unspecified.
func (p *path) drop(s ir.Stack, n int) {
	p.depths[s] += n
	p.reach(s, p.depths[s], p.depths[s])
	kept := 0
	for i := range p.residents {
		if slot := p.residents[i].Slot; slot.Stack != s || slot.Index >= p.depths[s] {
			p.residents[kept] = p.residents[i]
			kept++
		}
	}
	p.residents = p.residents[:kept]
}

func (p *path) pop(s ir.Stack) *ir.Value {
	v := p.peek(s, 0)
	p.drop(s, 1)
	return v
}

func (p *path) push(s ir.Stack, values ...*ir.Value) {
	for _, v := range values {
		p.depths[s]--
		p.set(p.slot(s, 0), v)
	}
}

func (p *path) writeBack(r *resident) {
	if r.dirty {
		p.add(ir.Value{Op: ir.StoreSlot, Slot: r.Slot, X: r.Value})
		r.dirty = false
	}
}

// spillExcept sends the residents that are not wanted back to memory.
func (p *path) spillExcept(wanted func(r resident) bool) {
	p.residents = slices.DeleteFunc(p.residents, func(r resident) bool {
		if wanted(r) {
			return false
		}
		p.writeBack(&r)
		return true
	})
}

// Even constants are limited, since every exit has to write them.
const maxResidents = 24

// spillToFit spills the deepest items until the rest fit in so many registers.
func (p *path) spillToFit(registers int) {
	for len(p.residents) > registers {
		held := make([]*ir.Value, 0, 2*maxResidents)
		deepest, depth := 0, -1
		for i, r := range p.residents {
			if !r.free && !slices.Contains(held, r.Value) {
				held = append(held, r.Value)
			}
			if d := r.Slot.Index - p.depths[r.Slot.Stack]; d > depth && (!r.free || len(p.residents) > maxResidents) {
				deepest, depth = i, d
			}
		}
		if len(held) <= registers && len(p.residents) <= maxResidents {
			return
		}
		p.writeBack(&p.residents[deepest])
		p.residents = slices.Delete(p.residents, deepest, deepest+1)
	}
}

// moveRegister points a stack's register at its top item. Residents are not renumbered.
func (p *path) moveRegister(s ir.Stack, cells int) {
	if cells != 0 {
		p.add(ir.Value{Op: ir.MoveStack, Slot: ir.Slot{Stack: s, Index: cells}})
	}
}

func (p *path) exit(cycles int) *ir.Exit {
	e := p.f.NewExit(ir.Exit{Depths: p.depths, Cycles: cycles}, len(p.residents))
	for _, r := range p.residents {
		if r.dirty {
			e.Items = append(e.Items, r.Item)
		}
	}
	return e
}

// exitBefore deoptimises to just before in, which must have had no effect yet.
func (p *path) exitBefore(in *codecache.Instr) *ir.Exit {
	e := p.exit(p.unpaid + int(in.Before))
	e.EP, e.A = in.EP, in.A
	return e
}

// exitTo deoptimises to just before the fetch at target, once the current cell has
// run for so many cycles.
func (p *path) exitTo(target *ir.Value, cycles int) *ir.Exit {
	e := p.exit(p.unpaid + cycles)
	e.Target = target
	return e
}

func (p *path) leave(e *ir.Exit) { p.block.End, p.block.Exit = ir.Leave, e }
