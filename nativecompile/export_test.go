package nativecompile

import "github.com/beetlelab/beetle/internal/engine/core"

// Regions returns the offset of each region that an engine holds, and its account.
func Regions(engine any) (offsets []int, end, credit int) {
	c := &core.FastPathOf(engine).(*tiers).code
	for _, r := range c.compiled {
		offsets = append(offsets, c.entry(r.addr))
	}
	return offsets, c.end, c.credit
}
