package nativecompile

import (
	"slices"

	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
)

// A region is the record of some compiled code: what it depends on, and how to make it again.
type region struct {
	addr, pinLimit uint32
	cold           []uint32 // the words that it calls that had never run
	source         []cell
	calls          []link
	bytes, cycles  int
}

type cell struct{ addr, value uint32 }

// A link is a call to a known address. A direct one holds the address of the callee's code.
type link struct {
	addr   uint32
	direct bool
}

func (c *codeStore) keep(r region) {
	for _, cell := range r.source {
		c.t.marks.Add(cell.addr)
	}
	c.compiled, c.reserve = append(c.compiled, r), max(c.reserve, r.cycles)
	c.footprint.Bytes += r.bytes
	c.footprint.Instructions += r.cycles
}

// outdated reports whether r was compiled from a cell that has changed, or calls
// code that is gone. A direct call leads to an older region, so those are judged first.
func (c *codeStore) outdated(r *region) bool {
	return slices.ContainsFunc(r.source, func(was cell) bool { return c.finder.Memory[was.addr/4] != was.value }) ||
		slices.ContainsFunc(r.calls, func(l link) bool { return l.direct && c.entries[l.addr/4] == 0 })
}

// discard throws away the regions that are unwanted, oldest first.
func (c *codeStore) discard(unwanted func(*region) bool) {
	c.t.abandonCalls()
	c.t.marks.Clear()
	c.t.stale = false
	regions, reliedOn, read := c.compiled, map[uint32]bool{}, 0
	c.compiled, c.reserve, c.footprint.Bytes, c.footprint.Instructions = c.compiled[:0], 0, 0, 0
	for _, r := range regions {
		if read += len(r.source); unwanted(&r) {
			c.entries[r.addr/4] = 0
			continue
		}
		c.keep(r)
		reliedOn[r.addr] = true
		for _, l := range r.calls {
			reliedOn[l.addr] = true
		}
	}
	c.finder.Forget(func(addr uint32) bool { return !reliedOn[addr] })
	if len(c.compiled) == 0 {
		c.end, c.compiler.Pinned = compiler.PreludeSize, 0
	}
	c.footprint.Flushes++
	c.payForDiscarding(read)
}

// Pieces implements [jit.Lister].
func (t *tiers) Pieces() []jit.Piece {
	c := &t.code
	if c.host == nil {
		return nil
	}
	pieces := []jit.Piece{{Host: c.host.CodeAddress(), Bytes: compiler.PreludeSize}}
	for _, r := range c.compiled {
		pieces = append(pieces, jit.Piece{Host: c.host.CodeAddress() + uint64(c.entry(r.addr)), Bytes: r.bytes, Source: r.addr})
	}
	return pieces
}
