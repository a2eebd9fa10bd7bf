package bench

import (
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

// Software events go through the same calls as hardware ones, and exist in virtual machines.
func TestCountersAreReadInOrder(t *testing.T) {
	c := openEvents(unix.PERF_TYPE_SOFTWARE, [3]uint64{unix.PERF_COUNT_SW_TASK_CLOCK, unix.PERF_COUNT_SW_DUMMY, unix.PERF_COUNT_SW_EMULATION_FAULTS})
	if c == nil {
		t.Skip("perf_event_open is not allowed here")
	}
	defer c.close()
	before := c.read()
	runtime.KeepAlive(dependentChain(100_000, 1, 2))
	if got := c.read().minus(before); got.cycles <= 0 || got.instructions != 0 || got.branchMisses != 0 {
		t.Errorf("got %+v, want only the first event to count", got)
	}
}
