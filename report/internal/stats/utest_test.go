package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/perf/benchmath"
)

func TestTiedSamplesGiveBenchmathsP(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		levels := 1 + random.IntN(30)
		draw := func(shift int) Median {
			values := make([]float64, 1+random.IntN(largestExact+1))
			for i := range values {
				values[i] = float64(shift + random.IntN(levels))
			}
			return NewMedian(values)
		}
		a, b := draw(2), draw(random.IntN(5))
		want := min(1, benchmath.AssumeNothing.Compare(a.sample, b.sample).P)
		if got := b.Against(a).P; math.Abs(got-want) > 1e-9*want {
			t.Fatalf("%v against %v: p is %v, want %v", b.sample.Values, a.sample.Values, got, want)
		}
	}
}

func TestHolm(t *testing.T) {
	got, want := Holm([]float64{0.75, 0.125, 0.0625, 0.15625}), []float64{0.75, 0.375, 0.25, 0.375}
	if !slices.Equal(got, want) {
		t.Errorf("adjusted to %v, want %v", got, want)
	}
}
