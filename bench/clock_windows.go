package bench

import (
	"syscall"
	"time"
	"unsafe"
)

// On Windows, package time ticks about once a millisecond, which is longer
// than a kernel runs. The performance counter is much finer.
var (
	kernel32       = syscall.NewLazyDLL("kernel32.dll")
	counter        = kernel32.NewProc("QueryPerformanceCounter")
	ticksPerSecond = query(kernel32.NewProc("QueryPerformanceFrequency"))
)

// query needs unsafe to pass the address of the result. Neither call can fail.
func query(proc *syscall.LazyProc) (n int64) {
	_, _, _ = syscall.SyscallN(proc.Addr(), uintptr(unsafe.Pointer(&n)))
	return n
}

// now reads a monotonic clock with an arbitrary zero.
func now() time.Duration {
	ticks := query(counter)
	seconds, rest := ticks/ticksPerSecond, ticks%ticksPerSecond
	return time.Duration(seconds)*time.Second + time.Duration(rest*int64(time.Second)/ticksPerSecond)
}
