package machine

import (
	"slices"
	"sync"
	"time"
)

// A routineTimer estimates the time in routines without slowing them. Reading
// the clock takes longer than most, so it times one call and lets a number go
// by: the briefer the call, the more. The next that it times stands for those too.
type routineTimer struct {
	total *time.Duration // nil when it is off
	dice  uint32
	// Unlike calls are sampled apart, or a rare long one would hide among brief ones.
	quick     [256]sampler // by the low byte of the routine's number
	large     sampler      // on a large block
	reference sampler
}

type sampler struct {
	skip    uint16 // calls to let by
	skipped uint16 // calls that the next timed one stands for, besides itself
}

const (
	timedOnceIn = 16 * time.Microsecond // of time in routines
	longestSkip = 128
	largeBlock  = 64 << 10
)

var origin = time.Now()

// clockCost is what timing nothing at all gives.
var clockCost = sync.OnceValue(func() time.Duration {
	var trials [255]time.Duration
	for i := range trials {
		start := time.Since(origin)
		trials[i] = time.Since(origin) - start
	}
	slices.Sort(trials[:])
	var sum time.Duration
	middle := trials[len(trials)/8 : len(trials)*7/8] // a mean, since the clock may tick coarsely
	for _, t := range middle {
		sum += t
	}
	return sum / time.Duration(len(middle))
})

func (t *routineTimer) reset(total *time.Duration) {
	if *t = (routineTimer{total: total}); total != nil {
		clockCost()
	}
}

// due reports whether to time this call.
func (s *sampler) due() bool {
	if s.skip > 0 {
		s.skip--
		return false
	}
	return true
}

func (t *routineTimer) time(s *sampler, call func()) {
	start := time.Since(origin)
	call()
	took, weight := time.Since(origin)-start-clockCost(), time.Duration(s.skipped)+1
	if t.total == nil { // the routine turned it off
		return
	}
	*t.total = max(0, *t.total+took*weight)
	// A skip of random length does not fall into step with the program.
	t.dice = t.dice*1664525 + 1013904223
	longest := uint32(min(longestSkip, 2*timedOnceIn/max(took, 1), 4*weight))
	s.skip = uint16((t.dice >> 16) % (longest + 1))
	s.skipped = s.skip
}
