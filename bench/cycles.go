package bench

import (
	"runtime"
	"time"
)

// counts are readings of the processor's own counters. A sum or difference that
// covers any time in which they did not run is zero, which means "calibrate".
type counts struct {
	cycles, instructions, branchMisses int64

	idle int64 // in a reading, the nanoseconds so far in which they did not run
	lost bool
}

func (c counts) plus(d counts) counts {
	if c.lost || d.lost {
		return counts{lost: true}
	}
	return counts{cycles: c.cycles + d.cycles, instructions: c.instructions + d.instructions, branchMisses: c.branchMisses + d.branchMisses}
}

// minus returns what was counted between the reading d and the reading c.
func (c counts) minus(d counts) counts {
	if c.lost || d.lost || c.idle != d.idle || c.cycles <= d.cycles {
		return counts{lost: true}
	}
	return counts{cycles: c.cycles - d.cycles, instructions: c.instructions - d.instructions, branchMisses: c.branchMisses - d.branchMisses}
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
