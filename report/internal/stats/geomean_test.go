package stats

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Synthetic engines with a known ratio: the interval must hold it about as
// often as it claims, for tidy noise and for the kinds that real machines give.
func TestIntervalCoversTheTrueRatio(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const trials, trueRatio = 1000, 1.1
	for _, noise := range []struct {
		name string
		draw func() float64
	}{
		{"normal", func() float64 { return math.Exp(0.02 * random.NormFloat64()) }},
		{"skewed", func() float64 { return 1 + 0.02*random.ExpFloat64() }},
		{"interrupted", func() float64 { return 1 + 0.01*random.NormFloat64() + float64(random.IntN(10)/9) }},
	} {
		for _, size := range []struct{ workloads, samples int }{{1, 6}, {1, 10}, {1, 40}, {8, 6}, {8, 10}, {8, 40}} {
			mean := func(scale float64) GeoMean {
				medians := make([]Median, size.workloads)
				for w := range medians {
					values := make([]float64, size.samples)
					for i := range values {
						values[i] = scale * float64(w+1) * noise.draw()
					}
					medians[w] = NewMedian(values)
				}
				return NewGeoMean(medians)
			}
			covered, found := 0, 0
			for range trials {
				ratio := mean(trueRatio).Over(mean(1))
				if !ratio.Excludes(trueRatio) {
					covered++
				}
				if ratio.Excludes(1) {
					found++
				}
			}
			t.Logf("%s %v: covered %d, found %d of %d", noise.name, size, covered, found, trials)
			if covered < trials*935/1000 {
				t.Errorf("%s %v: the interval held the true ratio in %d of %d trials", noise.name, size, covered, trials)
			}
			// Coverage must not be bought with intervals too wide to be of use.
			if noise.name != "interrupted" && size.samples >= 10 && found < trials*95/100 {
				t.Errorf("%s %v: a 10%% slowdown was found in %d of %d trials", noise.name, size, found, trials)
			}
		}
	}
}

func TestStudentQuantile(t *testing.T) {
	for freedom, want := range map[float64]float64{3: 3.182, 5: 2.571, 10: 2.228, 100: 1.984} {
		if got := studentQuantile(freedom); math.Abs(got/want-1) > 0.01 {
			t.Errorf("t(%v) = %v, want %v", freedom, got, want)
		}
	}
}
