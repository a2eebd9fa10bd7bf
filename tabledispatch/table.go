package tabledispatch

import (
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/isa"
)

// A handler does one cycle and returns the new registers, or declines it and
// returns false.
type handler func(s *core.State, mem core.Memory, sp, rp, ep uint, a int32, fuel int) (*core.State, core.Memory, uint, uint, uint, int32, int, bool)

func decline(s *core.State, mem core.Memory, sp, rp, ep uint, a int32, fuel int) (*core.State, core.Memory, uint, uint, uint, int32, int, bool) {
	return s, mem, sp, rp, ep, a, fuel, false
}

// complete gives every byte a handler, so that the loop need not check.
func complete(table [256]handler) [256]handler {
	table[isa.NextFF] = table[isa.Next]
	for op := range table {
		if table[op] == nil {
			table[op] = decline
		}
	}
	return table
}
