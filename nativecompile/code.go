package nativecompile

import (
	"runtime"
	"slices"
	"time"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
	"github.com/beetlelab/beetle/nativecompile/internal/flow"
)

const (
	// All code is thrown away when it reaches this size.
	maxCode = 16 << 20
	// The largest region, and so the room that is mapped beyond maxCode.
	maxRegionCode = 1 << 20
)

// A codeStore is the compiled code.
type codeStore struct {
	t        *tiers
	host     *jit.Host // mapped when first needed
	streams  *routines.Streams
	finder   flow.Finder
	compiler compiler.Compiler

	entries    []uint32 // by cell: the offset of its code from missing, or 0 if it has none
	prelude    compiler.Entries
	compiled   []region
	placement  jit.Placement
	end, limit int
	reserve    int  // the most cycles that can run between two checks of the fuel
	neverPin   bool // a stack has grown down to a pinned address: see ir.Pin

	ration
	footprint core.Footprint
}

func (c *codeStore) init(t *tiers) {
	c.t, c.end, c.limit, c.ration = t, compiler.PreludeSize, maxCode, newRation(t.options.Eager)
	c.streams = routines.StreamsOf(t.m)
	c.finder = flow.Finder{Memory: t.m.Cells()}
	c.compiler = compiler.Compiler{Arch: runtime.GOARCH, Stages: t.options.Stages}
}

func (c *codeStore) full() bool   { return c.end > c.limit }
func (c *codeStore) pinned() uint { return uint(c.compiler.Pinned) }

func (c *codeStore) entry(addr uint32) int {
	if c.host == nil || c.entries[addr/4] == 0 {
		return 0
	}
	return c.prelude.Missing + int(c.entries[addr/4])
}

func (c *codeStore) open() error {
	host, frame, err := jit.NewHost(c.t.m, maxCode+maxRegionCode, int(c.t.Size))
	if err != nil {
		return err
	}
	prelude, entries := c.compiler.Prelude(frame)
	host.Write(0, prelude)
	host.Context[compiler.SlotMissing] = host.CodeAddress() + uint64(entries.Missing)
	c.prelude = entries
	c.host, c.entries = host, execmem.Data[uint32](host.Region)[jit.ExtraData/4:]
	return nil
}

// compile adds the region that starts at addr, if that can be afforded.
func (c *codeStore) compile(addr uint32) error {
	if !c.mayRead() || c.finder.Memory[addr/4] == 0 { // empty memory is not worth it
		return nil
	}
	defer func(start time.Time) { c.footprint.Time += time.Since(start) }(time.Now())
	r := region{addr: addr}
	c.finder.Work, c.finder.MaxWork = 0, c.readable()
	c.finder.Warm = func(addr uint32) bool {
		warm := c.t.heat[addr/4] != 0
		if !warm && !slices.Contains(r.cold, addr) {
			r.cold = append(r.cold, addr)
		}
		return warm
	}
	graph := c.finder.Region(addr)
	if graph == nil {
		c.giveUp(c.finder.Work)
		return nil
	}
	if !c.buy(c.finder.Work, graph.Size) {
		return nil
	}
	if c.host == nil {
		if err := c.open(); err != nil {
			return err
		}
	}
	if !c.neverPin {
		r.pinLimit = c.t.limits.data()
	}
	c.add(r, graph)
	return c.host.Commit()
}

// add compiles a region, and reports whether that made any code.
func (c *codeStore) add(r region, graph *flow.Graph) bool {
	c.compiler.PinLimit = r.pinLimit
	c.compiler.Entry = func(addr uint32) int {
		r.calls = append(r.calls, link{addr, c.entry(addr) != 0})
		return c.entry(addr)
	}
	origin := c.nextOrigin()
	code := c.compiler.Compile(graph, origin)
	if code == nil || len(code) > maxRegionCode {
		return false
	}
	r.bytes, r.cycles, r.source = len(code), graph.Cycles, make([]cell, 0, len(graph.Cells)*3/2)
	for _, cells := range graph.Cells {
		for addr := cells[0]; addr < cells[1]; addr += 4 {
			r.source = append(r.source, cell{addr, c.finder.Memory[addr/4]})
		}
		if cells[1] > c.t.limits.data() {
			c.t.abandonCalls() // their stacks may now reach compiled cells
		}
	}
	c.host.Write(origin, code)
	c.entries[r.addr/4], c.end = uint32(origin-c.prelude.Missing), origin+len(code)
	c.keep(r)
	return true
}

func (c *codeStore) close() error {
	if c.host == nil {
		return nil
	}
	return c.host.Close()
}
