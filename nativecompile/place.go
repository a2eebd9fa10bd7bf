package nativecompile

import (
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
)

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
	t.abandonCalls()
	regions, footprint := c.compiled, c.footprint
	for _, r := range regions {
		c.entries[r.addr/4] = 0 // or a region would call a later one directly
	}
	c.compiled, c.end, c.compiler.Stages = nil, compiler.PreludeSize, nil
	c.finder.MaxWork = 0
	defer func() { c.compiler.Stages = t.options.Stages }()
	for _, old := range regions {
		c.finder.Warm = func(addr uint32) bool { return !slices.Contains(old.cold, addr) }
		if c.full() || !c.add(region{addr: old.addr, pinLimit: old.pinLimit, cold: old.cold}, c.finder.Region(old.addr)) {
			t.flush()
			return false, fmt.Errorf("the region at %Xh did not compile a second time", old.addr)
		}
	}
	c.footprint = footprint
	return true, c.host.Commit()
}
