package bench

import (
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
)

// The slope is right only if the loops differ by the pattern and nothing else.
func TestKernelLoopsDifferByThePattern(t *testing.T) {
	const extra = (longLoop - shortLoop) * kernelPasses
	for _, k := range kernels {
		for _, kind := range engines.All() {
			s := warmSubject(t, t, k, kind).(*kernelSubject)
			short, shortErr := s.short.run(t.Context())
			long, longErr := s.long.run(t.Context())
			if shortErr != nil || longErr != nil {
				t.Fatal(shortErr, longErr)
			}
			if got, want := long.cycles-short.cycles, uint64(extra+extra/4); got != want {
				t.Errorf("%s on %s: the long loop has %d more cycles, want %d with a fetch for each cell", k.name, kind.Name, got, want)
			}
			if short.delegated+long.delegated > extra/1000 {
				t.Errorf("%s on %s: %d and %d cycles go through the reference", k.name, kind.Name, short.delegated, long.delegated)
			}
		}
	}
}

func TestSlopeLeavesOutOverhead(t *testing.T) {
	run := func(length int) reading {
		return reading{elapsed: time.Millisecond + kernelPasses*time.Duration(40+3*length)}
	}
	if got := slope(run(shortLoop), run(longLoop)); got != 3 {
		t.Errorf("slope %v, want 3", got)
	}
	if odd, even := median([]float64{9, 1, 2}), median([]float64{9, 1, 4, 2}); odd != 2 || even != 3 {
		t.Errorf("medians %v and %v, want 2 and 3", odd, even)
	}
}

func TestKernelIsCheckedAgainstTheReference(t *testing.T) {
	s, err := kernels[0].prepare(t.Context(), miscounting)
	if err != nil {
		t.Fatal(err)
	}
	defer s.close()
	if _, err := s.measure(t.Context(), 1); err == nil || !strings.Contains(err.Error(), "disagrees with engine reference") {
		t.Errorf("error %v, want a disagreement", err)
	}
}
