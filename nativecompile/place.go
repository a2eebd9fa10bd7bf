package nativecompile

import (
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
	"github.com/beetlelab/beetle/nativecompile/internal/flow"
)

// A recipe is what a region's code depends on, apart from memory, summaries and
// the regions before it. It is far smaller than the region's graph.
type recipe struct {
	addr, pinLimit uint32
	cold           []uint32 // the words that it calls that had never run
}

// find returns the region at r.addr, and notes in r which words were cold.
func (c *codeStore) find(r *recipe) *flow.Graph {
	c.finder.Warm = func(addr uint32) bool {
		warm := c.t.heat[addr/4] != 0
		if !warm && !slices.Contains(r.cold, addr) {
			r.cold = append(r.cold, addr)
		}
		return warm
	}
	return c.finder.Region(r.addr)
}

// nextOrigin returns where the next region is to lie.
func (c *codeStore) nextOrigin() int {
	switch {
	case len(c.compiled) == 0:
		return c.end + c.placement.Shift(compiler.RegionAlignment)
	case c.end < maxRegionCode: // so that all the gaps fit in the room beyond maxCode
		return c.end + c.placement.Gap(compiler.RegionAlignment)
	}
	return c.end
}

// Place implements [core.Placer]. It compiles the same regions to the same code,
// and leaves heat, credit and the footprint as they were.
func (t *tiers) Place(seed uint64) (placed bool, err error) {
	c := &t.code
	c.placement = jit.NewPlacement(seed)
	if c.host == nil || t.stale || c.full() { // there is no code that will run again
		return true, nil
	}
	recipes := c.compiled
	for _, r := range recipes {
		c.entries[r.addr/4] = 0 // or a region would call a later one directly
	}
	c.compiled, c.end = nil, compiler.PreludeSize
	quiet := c.compiler
	quiet.Stages = nil
	for _, r := range recipes {
		c.finder.Warm = func(addr uint32) bool { return !slices.Contains(r.cold, addr) }
		quiet.PinLimit = r.pinLimit
		origin := c.nextOrigin()
		code := quiet.Compile(c.finder.Region(r.addr), origin)
		if code == nil {
			t.flush()
			return false, fmt.Errorf("the region at %Xh did not compile a second time", r.addr)
		}
		c.install(r, origin, code)
	}
	return true, c.host.Commit()
}
