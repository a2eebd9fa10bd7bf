package stats

import (
	"math"
	"math/rand/v2"
	"testing"
)

// drifting returns the medians of two engines on each workload, on a machine that
// drifts by a fifth from round to round. The second engine is 3% slower.
func drifting(random *rand.Rand, workloads, rounds int, noise func() float64) (first, second []Median) {
	for w := range workloads {
		var values [2][]float64
		logs := []Rounds{{}, {}}
		for round := range rounds {
			drift := float64(w+1) * math.Exp(0.2*random.NormFloat64())
			for engine, scale := range []float64{1, 1.03} {
				x := scale * drift * noise()
				values[engine], logs[engine][Round{Number: round}] = append(values[engine], x), math.Log(x)
			}
		}
		drift := Drift(logs)
		first = append(first, NewMedian(values[0]).InRounds(logs[0], drift))
		second = append(second, NewMedian(values[1]).InRounds(logs[1], drift))
	}
	return first, second
}

func TestPairsSeeThroughDrift(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const trials = 400
	for name, noise := range map[string]func() float64{
		"normal":      func() float64 { return math.Exp(0.01 * random.NormFloat64()) },
		"skewed":      func() float64 { return 1 + 0.01*random.ExpFloat64() },
		"interrupted": func() float64 { return 1 + 0.01*random.NormFloat64() + float64(random.IntN(30)/29) },
	} {
		for _, workloads := range []int{1, 8} {
			random = rand.New(rand.NewPCG(1, uint64(workloads)))
			covered, found, foundAlone := 0, 0, 0
			for range trials {
				first, second := drifting(random, workloads, 10, noise)
				ratio := NewGeoMean(second).Over(NewGeoMean(first))
				if !ratio.Excludes(1.03) {
					covered++
				}
				if ratio.Excludes(1) {
					found++
				}
				if c := second[0].Against(first[0]); c.Paired && c.Significant {
					foundAlone++
				}
			}
			if covered < trials*92/100 || found < trials*90/100 || foundAlone < trials*90/100 {
				t.Errorf("%s on %d workloads: of %d, covered %d, found %d, and %d on one workload", name, workloads, trials, covered, found, foundAlone)
			}
		}
	}
}
