package bench

import (
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/engine/core"
)

func TestWorkloadsOnEveryEngine(t *testing.T) {
	programs := []*program{minimalWorkload()}
	for _, w := range smallWorkloads {
		programs = append(programs, w.program(w.source()))
	}
	for _, p := range programs {
		for _, kind := range engines.All() {
			t.Run(p.name+"/"+kind.Name, func(t *testing.T) {
				s := warmSubject(t, t, p, kind)
				got := mustMeasure(t, s, 1)
				// The count is the whole process's, so the runtime may add to it once.
				if got.value("allocs/op") > 0 {
					got = measureBetweenCompilations(t, s.(*programSubject), 3)
				}
				if allocs := got.value("allocs/op"); allocs > 0 {
					t.Errorf("a warm run makes %v allocations", allocs)
				}
				if share := got.value("ref-%"); share >= 1 {
					t.Errorf("%v%% of cycles go through the reference", share)
				}
				if got.cycles < 3e6 || got.cycles > 25e6 {
					t.Errorf("main runs for %d cycles, want about 5 to 15 million", got.cycles)
				}
			})
		}
	}
}

// measureBetweenCompilations passes over a few samples in which a rare word got
// hot, since compiling it allocates.
func measureBetweenCompilations(t *testing.T, s *programSubject, ops int) (got sample) {
	for range 5 {
		was, _ := core.FootprintOf(s.meter.Engine)
		got = mustMeasure(t, s, ops)
		if is, _ := core.FootprintOf(s.meter.Engine); is.Time == was.Time {
			break
		}
	}
	return got
}

func TestWrongResultIsCaught(t *testing.T) {
	w := workload{"answer", 42}
	for source, want := range map[string]string{
		": main 41 ;":   "wrong result [41], not [42]",
		": main ;":      "wrong result [], not [42]",
		": main 0 42 ;": "wrong result [0 42], not [42]",
	} {
		s, err := w.program(source).prepare(t.Context(), plainEngine())
		if err != nil {
			t.Fatal(err)
		}
		if _, err := s.measure(t.Context(), 2); err == nil || err.Error() != want {
			t.Errorf("%s: error %v, want %s", source, err, want)
		}
		if err := s.close(); err != nil {
			t.Error(err)
		}
	}
}

func TestVersionFollowsSource(t *testing.T) {
	w := workloads[0]
	version := func(source string) string { return w.program(source).version }
	if version(w.source()) == version(w.source()+" 1 drop") {
		t.Error("an edit keeps the version")
	}
	if version("a\nb\n") != version("a\r\nb\r\n") {
		t.Error("CRLF changes the version")
	}
}
