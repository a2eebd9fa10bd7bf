package main

import (
	"testing"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/cmd/beetle/internal/supervise"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/benchruns"
)

// A workload that is cut short gets no predicted time.
func TestEveryWorkloadEndsWithinTheUsualCycles(t *testing.T) {
	kind := engines.Default()
	runs, err := benchruns.Choose(t.Context(), bench.Options{Workloads: bench.Programs()}, kind)
	if err != nil {
		t.Fatal(err)
	}
	var cycles uint64
	kind.New = supervise.Around(kind.New, supervise.Options{After: func(n uint64) { cycles += n }})
	for _, run := range runs {
		if err := run.Do(t.Context(), kind, func() { cycles = 0 }); err != nil || cycles == 0 || cycles > usualCycles {
			t.Errorf("%s: %d cycles, %v", run.Name, cycles, err)
		}
	}
}
