package bench

import (
	"runtime"
	"slices"
	"testing"

	"golang.org/x/sys/unix"
)

// Software events go through the same calls as hardware ones, and exist in virtual machines.
func TestCountersAreReadInOrder(t *testing.T) {
	c := openEvents(unix.PERF_TYPE_SOFTWARE, [3]uint64{unix.PERF_COUNT_SW_TASK_CLOCK, unix.PERF_COUNT_SW_DUMMY, unix.PERF_COUNT_SW_EMULATION_FAULTS}, anyCPU)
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

func TestCountersOfAnotherCoreAreLost(t *testing.T) {
	allowed, _ := allowedCPUs()
	if len(allowed) < 2 {
		t.Skip("needs two processors")
	}
	unpin, _, err := pinTo(&allowed[0])
	if err != nil {
		t.Skip(err)
	}
	defer unpin()
	for i, cpu := range allowed[:2] {
		c := openEvents(unix.PERF_TYPE_SOFTWARE, [3]uint64{unix.PERF_COUNT_SW_TASK_CLOCK, unix.PERF_COUNT_SW_DUMMY, unix.PERF_COUNT_SW_DUMMY}, cpu)
		if c == nil {
			t.Skip("perf_event_open is not allowed here")
		}
		before := c.read()
		runtime.KeepAlive(dependentChain(100_000, 1, 2))
		if got := c.read().minus(before); got.lost != (i == 1) {
			t.Errorf("counting on CPU %d and running on %d: %+v", cpu, allowed[0], got)
		}
		c.close()
	}
}

func TestEventsNameTheCoresPMU(t *testing.T) {
	const none = -1
	for name, test := range map[string]struct {
		clusters []cluster
		cpu      int
		working  []int64 // the PMUs that count
		want     int64
	}{
		"performance core": {intelHybrid, 3, []int64{0, 8, 9}, 8},
		"efficiency core":  {intelHybrid, 4, []int64{0, 8, 9}, 9},
		"older kernel":     {bigLittle, 4, []int64{0}, 0},
		"nothing counts":   {intelHybrid, 4, []int64{8}, none},
		"not pinned":       {intelHybrid, anyCPU, []int64{0, 8, 9}, none},
		"uniform":          {bigLittle[:1], anyCPU, []int64{0, 8}, 0},
	} {
		got := int64(none)
		work := func(events [3]uint64) bool { return slices.Contains(test.working, int64(events[0]>>32)) }
		if events := imitate(test.clusters...).findEvents(test.cpu, work); events != nil {
			got = int64(events[2] >> 32)
		}
		if got != test.want {
			t.Errorf("%s: PMU %d, want %d", name, got, test.want)
		}
	}
}
