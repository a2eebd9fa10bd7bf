package bench

import (
	"encoding/binary"
	"runtime"
	"sync"

	"golang.org/x/sys/unix"
)

// counters count what the calling thread does in user mode. A nil *counters reads as zero.
type counters struct {
	files  []int // the first leads the group, so that all are read at one instant
	buffer [4 * 8]byte
}

var hardwareEvents = [3]uint64{unix.PERF_COUNT_HW_CPU_CYCLES, unix.PERF_COUNT_HW_INSTRUCTIONS, unix.PERF_COUNT_HW_BRANCH_MISSES}

// Some virtual machines, and the other kind of core in a hybrid processor, accept
// the events and then count nothing.
var countersWork = sync.OnceValue(func() bool {
	c := openEvents(unix.PERF_TYPE_HARDWARE, hardwareEvents)
	defer c.close()
	runtime.KeepAlive(dependentChain(1000, 1, 2))
	got := c.read()
	return got.cycles > 0 && got.instructions > 0
})

// openCounters returns nil if there are none. Until close, the goroutine keeps to its thread.
func openCounters() *counters {
	if !countersWork() {
		return nil
	}
	return openEvents(unix.PERF_TYPE_HARDWARE, hardwareEvents)
}

func openEvents(kind uint32, events [3]uint64) *counters {
	runtime.LockOSThread()
	c, leader := new(counters), -1
	for _, event := range events {
		attr := unix.PerfEventAttr{
			Type: kind, Config: event, Size: unix.PERF_ATTR_SIZE_VER0, Read_format: unix.PERF_FORMAT_GROUP,
			Bits: unix.PerfBitExcludeKernel | unix.PerfBitExcludeHv,
		}
		if leader < 0 {
			attr.Bits |= unix.PerfBitPinned // never shared with other events, so never scaled
		}
		file, err := unix.PerfEventOpen(&attr, 0, -1, leader, unix.PERF_FLAG_FD_CLOEXEC)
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
		return counts{}
	}
	value := func(i int) int64 { return int64(binary.NativeEndian.Uint64(c.buffer[8*i:])) }
	return counts{value(1), value(2), value(3)} // after the number of events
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
