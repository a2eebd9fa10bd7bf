package bench

import (
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

func TestPinIsUndone(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	allowed := func() (set unix.CPUSet) {
		if err := unix.SchedGetaffinity(0, &set); err != nil {
			t.Skip(err)
		}
		return set
	}
	before := allowed()
	unpin, pinned := pin()
	during := allowed()
	unpin()
	if pinned && during.Count() != 1 {
		t.Errorf("pinned to %d processors", during.Count())
	}
	if allowed() != before {
		t.Error("the affinity was not restored")
	}
}
