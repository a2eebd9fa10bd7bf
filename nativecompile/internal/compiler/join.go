package compiler

import (
	"cmp"
	"slices"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/nativecompile/internal/flow"
	"github.com/beetlelab/beetle/nativecompile/internal/ir"
)

// join starts a block where paths meet, with a phi for each stack item that stays
// in a register.
func (l *lifter) join(n *flow.Node) *path {
	arrivals := l.arrivals[n.Order]
	// An edge straight from a branch should need no code, so the join takes its state
	// from that one, and the other edges adapt.
	model := arrivals[max(0, slices.IndexFunc(arrivals, func(p *path) bool { return !p.placed }))]
	join := l.paths.New(path{workspace: l.workspace, block: l.f.NewBlock(), depths: [2]int{n.SP, n.RP}, extents: model.extents})
	if n.Base == n {
		join.extents[data] = new(ir.Extent)
	}
	if join.block.Header = n.Header; !n.Header {
		join.unpaid = model.unpaid
	}
	join.residents = l.chooseResidents(n, join, arrivals)
	for i := range join.residents {
		r := &join.residents[i]
		r.Value = l.f.New(ir.Value{Op: ir.Phi})
		join.block.Phis = l.f.Append(join.block.Phis, r.Value)
		join.reach(r.Slot.Stack, r.Slot.Index, r.Slot.Index+1)
	}
	for _, p := range arrivals {
		p.block.Cold = !p.placed
		l.jumpToJoin(p, n, join, false)
	}
	l.joins[n.Order] = join
	return join.clone()
}

// chooseResidents takes the items that the enclosing loop uses, and then those
// that every arrival holds anyway, as far as there are registers.
func (l *lifter) chooseResidents(n *flow.Node, join *path, arrivals []*path) []resident {
	used := usedInLoop(n)
	candidates := make([]ir.Slot, 0, 2*maxResidents)
	for _, u := range used {
		candidates = append(candidates, u.slot)
	}
	for _, r := range arrivals[0].residents {
		slot := renumber(r.Slot, arrivals[0], join)
		if !slices.Contains(candidates, slot) {
			candidates = append(candidates, slot)
		}
	}
	var chosen []resident
	registers := l.registers
	for i, slot := range candidates {
		r, everywhere := resident{Item: ir.Item{Slot: slot}, free: true}, true
		var first *ir.Value
		for _, p := range arrivals {
			held := p.find(renumber(slot, join, p))
			if held == nil {
				r.free, everywhere = false, false
				continue
			}
			first = cmp.Or(first, held.Value)
			r.dirty, r.free = r.dirty || held.dirty, r.free && held.free && held.Value == first
		}
		inLoop := i < len(used)
		if n.Header {
			// After a call an item is whatever memory holds, so it is no longer a known constant.
			changes := inLoop && used[i].written
			r.dirty, r.free = r.dirty || changes, r.free && !changes && !n.Loop.HasCall
			everywhere = r.free
		}
		if (inLoop || everywhere) && (r.free || registers > 0) && len(chosen) < maxResidents {
			if chosen = l.items.Append(chosen, r); !r.free {
				registers--
			}
		}
	}
	return chosen
}

// renumber names the same item on another path, which may count from another base.
func renumber(slot ir.Slot, from, to *path) ir.Slot {
	slot.Index += to.depths[slot.Stack] - from.depths[slot.Stack]
	return slot
}

// jumpToJoin ends p with a jump to the join of n, loading and storing items to match
// it. On a back edge it also checks the fuel.
func (l *lifter) jumpToJoin(p *path, n *flow.Node, join *path, back bool) {
	p.place()
	p.spillExcept(func(r resident) bool { return join.find(renumber(r.Slot, p, join)) != nil })
	for _, want := range join.residents {
		slot := renumber(want.Slot, join, p)
		if p.block.Args = l.f.Append(p.block.Args, p.get(slot)); !want.dirty {
			p.writeBack(p.find(slot))
		}
	}
	if due := p.unpaid - join.unpaid; back {
		p.unpaid = 0
		p.add(ir.Value{Op: ir.Spend, Aux: int32(due), Exit: p.exitTo(l.f.Const(int32(n.Addr)), 0)})
	} else if due != 0 {
		p.add(ir.Value{Op: ir.Spend, Aux: int32(due)})
	}
	p.moveRegister(data, p.depths[data]-join.depths[data])
	l.f.Link(p.block, join.block)
}

type usage struct {
	slot    ir.Slot
	count   int
	written bool
}

// usedInLoop lists the items, live at n, that its loop uses, the most used first.
// It is only a guide: a wrong guess costs a load or a store.
func usedInLoop(n *flow.Node) (used []usage) {
	if n.Loop == nil || n.Loop.AlwaysCalls {
		return nil
	}
	note := func(s ir.Stack, index int, written bool) {
		if index < [...]int{n.SP, n.RP}[s] {
			return
		}
		slot := ir.Slot{Stack: s, Index: index}
		i := slices.IndexFunc(used, func(u usage) bool { return u.slot == slot })
		if i < 0 {
			i, used = len(used), append(used, usage{slot: slot})
		}
		used[i].count++
		used[i].written = used[i].written || written
	}
	for _, m := range n.Loop.Nodes {
		sp, rp := m.SP, m.RP
		for i, in := range m.Instrs {
			info := flow.Effect(&in)
			switch {
			case m.Base != n.Base, in.Op == isa.Lib:
			case in.Op == isa.Over:
				note(data, sp+1, false)
			case in.Op == isa.Pick && i > 0 && m.Instrs[i-1].Op == isa.Literal && m.Instrs[i-1].Operand <= maxStaticDepth:
				note(data, sp+1+int(m.Instrs[i-1].Operand), false)
			default:
				for k := range info.In {
					note(data, sp+k, in.Op != isa.Dup && in.Op != isa.QDup)
				}
			}
			switch in.Op {
			case isa.RFetch, isa.J:
				note(returns, rp+info.RIn-1, false)
			case isa.Loop, isa.PlusLoop:
				note(returns, rp, true)
				note(returns, rp+1, false)
			case isa.RFrom:
				note(returns, rp, true)
			}
			sp, rp = sp+info.In-info.Out, rp+info.RIn-info.ROut
		}
	}
	slices.SortStableFunc(used, func(a, b usage) int { return b.count - a.count })
	return used
}
