package bench

import "fmt"

// anyCPU stands for the processor of a thread that is not pinned.
const anyCPU = -1

// pin keeps the calling goroutine on the default processor until it calls unpin.
func pin() (unpin func(), pinned bool) {
	unpin, pinned, _ = pinTo(nil) // only a wanted processor can be an error
	return unpin, pinned
}

// pinTo is pin for the processor in [Options.CPU].
func pinTo(wanted *int) (unpin func(), pinned bool, err error) {
	allowed, err := allowedCPUs()
	if err == nil {
		var cpu int
		if cpu, err = hostTopology().choose(allowed, wanted); err != nil {
			return nil, false, err
		}
		if unpin, err = confine(cpu); err == nil {
			return unpin, true, nil
		}
	}
	if wanted != nil {
		return nil, false, fmt.Errorf("cannot measure on CPU %d: %w", *wanted, err)
	}
	return func() {}, false, nil
}

// pinnedCPU returns the one processor that the calling thread may use, or else anyCPU.
func pinnedCPU() int {
	if allowed, _ := allowedCPUs(); len(allowed) == 1 {
		return allowed[0]
	}
	return anyCPU
}
