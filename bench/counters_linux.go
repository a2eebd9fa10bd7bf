package bench

import (
	"encoding/binary"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sys/unix"
)

// counters count what the calling thread does in user mode. A nil *counters reads as zero.
type counters struct {
	files  []int // the first leads the group, so that all are read at one instant
	buffer [6 * 8]byte
}

var hardwareEvents = [3]uint64{unix.PERF_COUNT_HW_CPU_CYCLES, unix.PERF_COUNT_HW_INSTRUCTIONS, unix.PERF_COUNT_HW_BRANCH_MISSES}

// workingEvents holds the result of findEvents for each processor, or for anyCPU.
var workingEvents sync.Map

// openCounters returns counters for the processor that the thread is pinned to,
// or nil if there are none. Until close, the goroutine keeps to its thread.
func openCounters() *counters {
	cpu := pinnedCPU()
	found, known := workingEvents.Load(cpu)
	if !known {
		found = hostTopology().findEvents(cpu, func(events [3]uint64) bool { return eventsCount(events, cpu) })
		workingEvents.Store(cpu, found)
	}
	if events := found.(*[3]uint64); events != nil {
		return openEvents(unix.PERF_TYPE_HARDWARE, *events, cpu)
	}
	return nil
}

// findEvents returns the form of hardwareEvents that works on cpu, or nil.
func (t topology) findEvents(cpu int, work func([3]uint64) bool) *[3]uint64 {
	if cpu == anyCPU && t.mixed() {
		return nil // They would stop whenever the thread moved to another kind of core.
	}
	// The upper half of an event names its PMU. Kernels that do not know that go by the processor.
	for _, pmu := range slices.Compact([]uint32{t[cpu].pmu, 0}) {
		events := hardwareEvents
		for i := range events {
			events[i] |= uint64(pmu) << 32
		}
		if work(events) {
			return &events
		}
	}
	return nil
}

// Some virtual machines accept the events and then count nothing.
func eventsCount(events [3]uint64, cpu int) bool {
	c := openEvents(unix.PERF_TYPE_HARDWARE, events, cpu)
	defer c.close()
	before := c.read()
	runtime.KeepAlive(dependentChain(1000, 1, 2))
	got := c.read().minus(before)
	return got.cycles > 0 && got.instructions > 0
}

func openEvents(kind uint32, events [3]uint64, cpu int) *counters {
	runtime.LockOSThread()
	c, leader := new(counters), -1
	for _, event := range events {
		attr := unix.PerfEventAttr{
			Type: kind, Config: event, Size: unix.PERF_ATTR_SIZE_VER0,
			Read_format: unix.PERF_FORMAT_GROUP | unix.PERF_FORMAT_TOTAL_TIME_ENABLED | unix.PERF_FORMAT_TOTAL_TIME_RUNNING,
			Bits:        unix.PerfBitExcludeKernel | unix.PerfBitExcludeHv,
		}
		if leader < 0 {
			attr.Bits |= unix.PerfBitPinned // never shared with other events, so never scaled
		}
		file, err := unix.PerfEventOpen(&attr, 0, cpu, leader, unix.PERF_FLAG_FD_CLOEXEC)
		if err != nil {
			c.close()
			return nil
		}
		c.files = append(c.files, file)
		leader = c.files[0]
	}
	return c
}

func (c *counters) read() counts {
	if c == nil {
		return counts{}
	}
	if n, err := unix.Read(c.files[0], c.buffer[:]); err != nil || n != len(c.buffer) {
		return counts{lost: true}
	}
	value := func(i int) int64 { return int64(binary.NativeEndian.Uint64(c.buffer[8*i:])) }
	enabled, running := value(1), value(2) // after the number of events
	return counts{cycles: value(3), instructions: value(4), branchMisses: value(5), idle: enabled - running}
}

func (c *counters) close() {
	if c == nil {
		return
	}
	for _, file := range c.files {
		_ = unix.Close(file) // nothing was written
	}
	runtime.UnlockOSThread()
}
