package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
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

func TestRunMeasuresOnTheWantedCPU(t *testing.T) {
	allowed, err := allowedCPUs()
	if err != nil {
		t.Skip(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	got := anyCPU
	opts := Options{Workloads: []string{"fib"}, CPU: &allowed[0], Progress: func(Progress) { got = pinnedCPU(); stop() }}
	if err := Run(ctx, io.Discard, opts); !errors.Is(err, context.Canceled) || got != allowed[0] {
		t.Errorf("ran on CPU %d, want %d; %v", got, allowed[0], err)
	}
}

// A cpuWitness notes where the thread that writes to it is pinned.
type cpuWitness struct{ cpu int }

func (w *cpuWitness) Write(p []byte) (int, error) {
	w.cpu = pinnedCPU()
	return len(p), nil
}

func TestFirstRunMovesToTheMeasuredCPU(t *testing.T) {
	allowed, err := allowedCPUs()
	if err != nil {
		t.Skip(err)
	}
	request := fmt.Sprintf(`{"Engine": "switch", "Workload": "fib", "CPU": %d}`, allowed[0])
	witness := cpuWitness{anyCPU}
	if err := ServeFirstRun(t.Context(), strings.NewReader(request), &witness); err != nil || witness.cpu != allowed[0] {
		t.Errorf("ran on CPU %d, want %d; %v", witness.cpu, allowed[0], err)
	}
}
