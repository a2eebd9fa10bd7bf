package closurethread

import (
	"math"
	"runtime"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/isa"
)

// Bytes returns the heap taken by the closures and their links. Only the Go
// compiler knows how big a closure is, so this makes one of each kind and asks
// the allocator, which is slow.
func (t *thread) Bytes() (total int) {
	var sizes [256]int
	for _, op := range t.ops {
		if sizes[op] == 0 {
			sizes[op] = t.measure(op)
		}
		total += sizes[op]
	}
	return total
}

func (t *thread) measure(op isa.Opcode) int {
	in := &codecache.Instr{Op: op}
	size := uint64(math.MaxUint64)
	// Other goroutines can only add to the count, so the least of a few tries is right.
	for range 4 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		made, to := t.make(in, nil)
		runtime.ReadMemStats(&after)
		runtime.KeepAlive(made)
		runtime.KeepAlive(to)
		size = min(size, after.TotalAlloc-before.TotalAlloc)
	}
	return int(size)
}
