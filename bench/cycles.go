package bench

import (
	"runtime"
	"time"
)

// counts are readings of the processor's own counters.
type counts struct{ cycles, instructions, branchMisses int64 }

func (c counts) plus(d counts) counts {
	return counts{c.cycles + d.cycles, c.instructions + d.instructions, c.branchMisses + d.branchMisses}
}

func (c counts) minus(d counts) counts {
	return counts{c.cycles - d.cycles, c.instructions - d.instructions, c.branchMisses - d.branchMisses}
}

// cycleSource says where figures in processor cycles come from.
func cycleSource() string {
	counters := openCounters()
	if counters == nil {
		return "calibrated"
	}
	counters.close()
	return "counters"
}

// cyclesPerNanosecond times a chain of operations that take one cycle each. It
// is called for every sample, because the clock rate changes.
func cyclesPerNanosecond() float64 {
	const rounds, operations = 4096, 16
	best := time.Hour
	for range 5 {
		start := now()
		runtime.KeepAlive(dependentChain(rounds, 1, 2))
		best = min(best, now()-start)
	}
	return rounds * operations / float64(max(best, 1))
}

// Each operation needs the result of the one before. Alternating two kinds, with
// operands that are not constants, stops both the compiler and the processor
// from merging them.
//
//go:noinline
func dependentChain(rounds int, a, b uint) (x uint) {
	for range rounds {
		x = (((x + a) ^ b) + a) ^ b
		x = (((x + a) ^ b) + a) ^ b
		x = (((x + a) ^ b) + a) ^ b
		x = (((x + a) ^ b) + a) ^ b
	}
	return x
}
