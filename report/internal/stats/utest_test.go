package stats

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/perf/benchmath"
)

// enumeratedP deals the values to the two samples in every way.
func enumeratedP(a, b []float64) float64 {
	all := slices.Concat(a, b)
	score := func(first uint) (sum int) {
		for i, x := range all {
			for j, y := range all {
				if first>>i&1 == 1 && first>>j&1 == 0 {
					sum += cmp.Compare(x, y)
				}
			}
		}
		return sum
	}
	seen := score(1<<len(a) - 1)
	var below, above, ways float64
	for first := range uint(1) << len(all) {
		if bits.OnesCount(first) != len(a) {
			continue
		}
		ways++
		s := score(first)
		if s <= seen {
			below++
		}
		if s >= seen {
			above++
		}
	}
	return min(1, 2*min(below, above)/ways)
}

func TestUTestAgreesWithEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	libraryWrong := 0
	for range 500 {
		levels := []int{1, 2, 3, 5, 1000}[random.IntN(5)]
		draw := func() Median {
			values, shift := make([]float64, 1+random.IntN(7)), random.IntN(2)
			for i := range values {
				values[i] = float64(shift + random.IntN(levels))
			}
			return NewMedian(values)
		}
		a, b := draw(), draw()
		want := enumeratedP(a.sample.Values, b.sample.Values)
		if got, back := b.Against(a).P, a.Against(b).P; math.Abs(got-want) > 1e-9 || math.Abs(back-want) > 1e-9 {
			t.Fatalf("%v against %v: p is %v, and %v the other way; want %v", b.sample.Values, a.sample.Values, got, back, want)
		}
		if math.Abs(min(1, benchmath.AssumeNothing.Compare(a.sample, b.sample).P)-want) > 1e-9 {
			libraryWrong++
		}
	}
	if libraryWrong == 0 {
		t.Error("benchmath is now right, so tiedUTest may go")
	}
}

func TestHolm(t *testing.T) {
	got, want := Holm([]float64{0.75, 0.125, 0.0625, 0.15625}), []float64{0.75, 0.375, 0.25, 0.375}
	if !slices.Equal(got, want) {
		t.Errorf("adjusted to %v, want %v", got, want)
	}
}
