package bench

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// allowedCPUs returns the processors that the calling thread may use, in order.
func allowedCPUs() (cpus []int, err error) {
	var allowed unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil {
		return nil, err
	}
	for cpu, count := 0, allowed.Count(); len(cpus) < count; cpu++ {
		if allowed.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	return cpus, nil
}

// confine keeps the calling goroutine on cpu until it calls release. The other
// threads, and so the garbage collector, keep all their processors.
func confine(cpu int) (release func(), err error) {
	runtime.LockOSThread()
	var allowed, one unix.CPUSet
	one.Set(cpu)
	if err = unix.SchedGetaffinity(0, &allowed); err == nil {
		err = unix.SchedSetaffinity(0, &one)
	}
	if err != nil {
		runtime.UnlockOSThread()
		return nil, err
	}
	return func() {
		// A thread that stays pinned must not go back to the scheduler.
		if unix.SchedSetaffinity(0, &allowed) == nil {
			runtime.UnlockOSThread()
		}
	}, nil
}
