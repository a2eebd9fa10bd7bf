package bench

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

// A kernel is right only if its loops differ by what it names and nothing else.
func TestKernelLoopsDifferByWhatTheyName(t *testing.T) {
	// A full cell of four instructions takes a fifth cycle to fetch the next.
	const packed = 1.25
	cyclesEach := map[string]float64{"mispredict": 0, "check": 0, "fetch": 1, "call": 2, "branch": 1}
	for _, k := range slices.Concat(dispatchKernels(), anatomyKernels(), sweepKernels()) {
		want, special := cyclesEach[k.id.name]
		if !special {
			want = packed
		}
		kinds := engines.All()
		if k.id.family == "Sweep" {
			kinds = kinds[:1]
		}
		for _, kind := range kinds {
			s := warmSubject(t, t, k, kind).(*kernelSubject)
			less, lessErr := s.less.run(t.Context())
			more, moreErr := s.more.run(t.Context())
			if lessErr != nil || moreErr != nil {
				t.Fatal(lessErr, moreErr)
			}
			if got := float64(more.cycles-less.cycles) / k.extra; got != want {
				t.Errorf("%s on %s: %v cycles for each unit, want %v", k.id.name, kind.Name, got, want)
			}
			if less.delegated+more.delegated > more.cycles/1000 {
				t.Errorf("%s on %s: %d and %d cycles go through the reference", k.id.name, kind.Name, less.delegated, more.delegated)
			}
		}
	}
}

func TestControlHasTheSameInstructions(t *testing.T) {
	random, control := strings.Fields(sequence(4096, atRandom).body()), strings.Fields(sequence(4096, inRuns).body())
	if changes := len(slices.Compact(slices.Clone(random))); changes < 3000 {
		t.Errorf("the random order changes instruction only %d times", changes)
	}
	if changes := len(slices.Compact(slices.Clone(control))); changes > 20 {
		t.Errorf("the control changes instruction %d times", changes)
	}
	slices.Sort(random)
	if slices.Sort(control); !slices.Equal(random, control) {
		t.Error("the two orders hold different instructions")
	}
}

func TestMedian(t *testing.T) {
	if odd, even := median([]float64{9, 1, 2}), median([]float64{9, 1, 4, 2}); odd != 2 || even != 3 {
		t.Errorf("medians %v and %v, want 2 and 3", odd, even)
	}
}

func TestKernelIsCheckedAgainstTheReference(t *testing.T) {
	s, err := dispatchKernels()[0].prepare(t.Context(), miscounting)
	if err != nil {
		t.Fatal(err)
	}
	defer s.close()
	if _, err := s.measure(t.Context(), 1); err == nil || !strings.Contains(err.Error(), "disagrees with engine reference") {
		t.Errorf("error %v, want a disagreement", err)
	}
}

func TestOptimiserGetsNoDispatchFigure(t *testing.T) {
	kind := plainEngine()
	kind.Optimises = true
	got := mustMeasure(t, warmSubject(t, t, dispatchKernels()[0], kind), 1)
	if got.value("folded") != 1 || slices.ContainsFunc(got.metrics, func(m metric) bool { return m.unit == "ns/dispatch" }) {
		t.Errorf("got %v", got.metrics)
	}
}

func TestDeploymentSeesTranslation(t *testing.T) {
	for name, translates := range map[string]bool{"switch": false, "token": true} {
		kind, _ := engines.Lookup(name)
		got := mustMeasure(t, warmSubject(t, t, deployment{workloadNamed("words")}, kind), 1)
		if got.value("thread-B/instr") > 0 != translates || got.value("translate-ns") > 0 != translates {
			t.Errorf("%s: got %v", name, got.metrics)
		}
	}
}

// An outsider hides all of an engine but its interface.
type outsider struct{ engines.Engine }

type translatingOutsider struct{ outsider }

func (translatingOutsider) Translated() (int, int, time.Duration) { return 10, 70, 500 }

func TestDeploymentGivesOnlyWhatAnEngineReports(t *testing.T) {
	for name, test := range map[string]struct {
		wrap func(engines.Engine) engines.Engine
		want []metric
	}{
		"silent":     {func(e engines.Engine) engines.Engine { return outsider{e} }, nil},
		"translator": {func(e engines.Engine) engines.Engine { return translatingOutsider{outsider{e}} }, []metric{{500, "translate-ns"}, {7, "thread-B/instr"}}},
	} {
		kind := engines.Kind{Name: name, New: func(m *machine.Machine) (engines.Engine, error) {
			engine, err := plainEngine().New(m)
			return test.wrap(engine), err
		}}
		got := mustMeasure(t, warmSubject(t, t, deployment{workloadNamed("words")}, kind), 1).metrics
		got = slices.DeleteFunc(got, func(m metric) bool { return m.unit != "translate-ns" && m.unit != "thread-B/instr" })
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestParallelRunsEveryMachine(t *testing.T) {
	all := warmSubject(t, t, parallel{workloadNamed("sort")}, plainEngine()).(machines)
	if got, want := mustMeasure(t, all, 1).cycles, uint64(len(all))*all[0].got.cycles; got != want {
		t.Errorf("%d cycles on %d machines, want %d", got, len(all), want)
	}
}
