package codecache

import (
	"slices"

	"github.com/beetlelab/beetle/internal/engine/core"
)

// translate adds the trace that starts at addr to the thread.
func (c *Cache) translate(addr uint32) {
	d := &c.decoder
	d.decode(addr)
	c.longest = max(c.longest, int(d.cycles))
	c.footprint.Instructions += int(d.cycles)
	if c.options.Fuse != nil {
		c.options.Fuse(d.trace)
		for i := range d.trace {
			in := &d.trace[i]
			in.StartsCell = in.StartsCell && !in.Joined
		}
	}

	first := len(c.instrs)
	c.instrs = append(c.instrs, d.trace...)
	for i, in := range d.trace {
		if HasStaticTarget(in.Op) && c.lookup(in.Operand).Pos == 0 && !landsIn(d.trace, in.Operand) {
			c.instrs = append(c.instrs, Instr{Op: Leave, owesFetch: true, EP: in.Operand, A: d.rests[i], jump: int32(first + i + 1)})
		}
	}
	added := c.instrs[first:]
	c.thread.Append(added)
	c.written = true

	for _, in := range added {
		if in.StartsCell {
			c.register(in.EP-4, core.Entry{Pos: in.Pos, Bias: int32(in.Before)})
		}
	}
	for i, in := range added {
		if in.jump != 0 {
			c.link(int(in.jump-1), core.Entry{Pos: in.Pos})
		} else if to := c.lookup(in.Operand); HasStaticTarget(in.Op) && to.Pos != 0 {
			c.link(first+i, to)
		}
	}
}

// landsIn reports whether trace will have an entry for addr.
func landsIn(trace []Instr, addr uint32) bool {
	return addr/4 < translatableCells && slices.ContainsFunc(trace, func(in Instr) bool { return in.StartsCell && in.EP-4 == addr })
}

// register records an entry, unless an earlier trace already covers its cell.
func (c *Cache) register(addr uint32, entry core.Entry) {
	i, entries := int(addr/4), c.state.Entries
	if i >= translatableCells {
		return
	}
	if i >= len(entries) {
		c.state.Entries = make([]core.Entry, min(max(i+1, 2*len(entries)), translatableCells, len(c.decoder.cells)))
		copy(c.state.Entries, entries)
	}
	if c.state.Entries[i].Pos == 0 {
		c.state.Entries[i] = entry
	}
}
