package cycleclock_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/cycleclock"
	"github.com/beetlelab/beetle/internal/verify/lockstep"
	"github.com/beetlelab/beetle/machine"
)

const timed = `: work 5000 0 do i drop loop ;
: main  9 0 do work utime d. cputime d. d. loop  5000 ms  time&date . . . . . . ;  main`

func evaluate(ctx context.Context, config machine.Config, factory engines.Factory, code string) error {
	system, err := forth.New(config, factory)
	if err != nil {
		return err
	}
	return errors.Join(system.Evaluate(ctx, "test", code), system.Close())
}

func printed(t *testing.T, factory engines.Factory, clock *cycleclock.Clock) string {
	t.Helper()
	var output strings.Builder
	if err := evaluate(t.Context(), machine.Config{Memory: 1 << 20, Clock: clock, Output: &output}, clock.Around(factory), timed); err != nil {
		t.Fatal(err)
	}
	return output.String()
}

func TestEveryEngineAndVerifyTellTheSameTime(t *testing.T) {
	want := printed(t, engines.Reference().New, new(cycleclock.Clock))
	if !strings.HasSuffix(want, " 2000 1 1 0 0 5 ") {
		t.Errorf("printed %q", want)
	}
	var factories []engines.Factory
	for _, kind := range engines.All() {
		factories = append(factories, kind.New)
		if got := printed(t, kind.New, new(cycleclock.Clock)); got != want {
			t.Errorf("%s printed %q, want %q", kind.Name, got, want)
		}
	}

	var outputs []*strings.Builder
	report, err := lockstep.Compare(t.Context(), func(ctx context.Context, config machine.Config, factory engines.Factory) error {
		output := new(strings.Builder)
		outputs, config.Output = append(outputs, output), io.MultiWriter(config.Output, output)
		return evaluate(ctx, config, factory, timed)
	}, machine.Config{Memory: 1 << 20}, factories, machine.Unlimited)
	if err = errors.Join(err, report.Ending, errors.Join(report.Disagreements...)); err != nil {
		t.Fatal(err)
	}
	for _, got := range outputs {
		if got.String() != want {
			t.Errorf("in lockstep it printed %q, want %q", got, want)
		}
	}
}

func TestCountsEveryCycleAndRewinds(t *testing.T) {
	clock := new(cycleclock.Clock)
	system, err := forth.New(machine.Config{Memory: 1 << 20, Clock: clock}, clock.Around(engines.Default().New))
	if err != nil {
		t.Fatal(err)
	}
	defer system.Close()
	if err := system.Evaluate(t.Context(), "test", ":noname  utime drop  100000 0 do loop  utime drop ;"); err != nil {
		t.Fatal(err)
	}
	xt, _ := system.Pop()
	saved := *clock
	run := func() (start, end int32, cycles uint64) {
		*clock = saved
		result, err := system.Execute(t.Context(), uint32(xt))
		if err != nil {
			t.Fatal(err)
		}
		end, _ = system.Pop()
		start, _ = system.Pop()
		return start, end, result.Cycles
	}
	start, end, cycles := run()
	if off := int64(end-start) - int64(cycles/1000); off < -1 || off > 1 || cycles < 100000 {
		t.Errorf("%d microseconds passed in %d cycles", end-start, cycles)
	}
	if again, _, _ := run(); again != start {
		t.Errorf("after rewinding the time is %d, want %d", again, start)
	}
}

func TestReadingTheClockDoesNotHideAnOverflow(t *testing.T) {
	clock := new(cycleclock.Clock)
	err := evaluate(t.Context(), machine.Config{Memory: 1 << 20, Clock: clock}, clock.Around(engines.Default().New), ": x begin utime again ; x")
	if e, ok := errors.AsType[*forth.Error](err); !ok || e.Code != -3 {
		t.Errorf("got %v, want a stack overflow", err)
	}
}
