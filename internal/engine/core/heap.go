package core

import (
	"math"
	"runtime"
)

// HeapBytes returns how much heap a call of build takes. Only the Go compiler
// knows how big a closure is, so this asks the allocator, which is slow.
// In line, what build returns might never reach the heap.
//
//go:noinline
func HeapBytes(build func() any) int {
	size := uint64(math.MaxUint64)
	// Other goroutines can only add to the count, so the least of a few tries is right.
	for range 4 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		made := build()
		runtime.ReadMemStats(&after)
		runtime.KeepAlive(made)
		size = min(size, after.TotalAlloc-before.TotalAlloc)
	}
	return int(size)
}
