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
	total  *time.Duration // nil when it is off
	skip   uint32         // calls to let by
	weight uint32         // calls that the next timed one stands for
	dice   uint32
}

const (
	timedOnceIn = 16 * time.Microsecond // of time in routines
	longestSkip = 128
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
	if *t = (routineTimer{total: total, weight: 1, dice: t.dice}); total != nil {
		clockCost()
	}
}

// due reports whether to time this call.
func (t *routineTimer) due() bool {
	if t.skip > 0 {
		t.skip--
		return false
	}
	return t.total != nil
}

func (t *routineTimer) time(call func()) {
	start := time.Since(origin)
	call()
	took := time.Since(origin) - start - clockCost()
	if t.total == nil { // the routine turned it off
		return
	}
	*t.total = max(0, *t.total+took*time.Duration(t.weight))
	// A skip of random length does not fall into step with the program.
	t.dice = t.dice*1664525 + 1013904223
	longest := uint32(min(longestSkip, 2*timedOnceIn/max(took, 1), 4*time.Duration(t.weight)))
	t.skip = (t.dice >> 16) % (longest + 1)
	t.weight = t.skip + 1
}
