package supervise

import (
	"errors"
	"slices"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// endless returns an engine on a program that never halts.
func endless(t *testing.T, layers ...Options) engines.Engine {
	t.Helper()
	m, err := machine.New(machine.Config{Memory: 1 << 12})
	if err != nil {
		t.Fatal(err)
	}
	cells, err := isa.Assemble("a: BRANCH a", machine.Origin)
	if err != nil {
		t.Fatal(err)
	}
	copy(m.Cells()[machine.Origin/4:], cells)
	m.EP, m.A = machine.Origin, 0
	factory := engines.Reference().New
	for _, opts := range layers {
		factory = Around(factory, opts)
	}
	engine, err := factory(m)
	if err != nil {
		t.Fatal(err)
	}
	return engine
}

func TestRunsShareABudgetThatAnOuterLayerRespects(t *testing.T) {
	var slicesRun []uint64
	engine := endless(t, Options{Budget: 10}, Options{
		Before: func() (uint64, error) { return 4, nil },
		After:  func(cycles uint64) { slicesRun = append(slicesRun, cycles) },
	})
	for _, want := range []uint64{7, 3, 0} {
		if got, err := engine.Run(t.Context(), 7); got.Cycles != want || !errors.Is(err, machine.ErrBudgetSpent) {
			t.Errorf("ran %d cycles (error %v), want %d", got.Cycles, err, want)
		}
	}
	if want := []uint64{4, 3, 3, 0}; !slices.Equal(slicesRun, want) {
		t.Errorf("slices of %v, want %v", slicesRun, want)
	}
}

func TestBeforeCanEndTheRun(t *testing.T) {
	stop, calls := errors.New("stop"), 0
	engine := endless(t, Options{Before: func() (uint64, error) {
		if calls++; calls == 3 {
			return 0, stop
		}
		return 1, nil
	}})
	if got, err := engine.Run(t.Context(), 100); got.Cycles != 2 || !errors.Is(err, stop) {
		t.Errorf("ran %d cycles, with error %v", got.Cycles, err)
	}
}
