package stats

import (
	"cmp"
	"maps"
	"math"
	"slices"

	moremath "github.com/aclements/go-moremath/stats"
)

// A Round names samples that were taken by turns, and so under the same conditions.
type Round struct {
	Run, Layout string
	Number      int
}

func (r Round) compare(other Round) int {
	return cmp.Or(cmp.Compare(r.Run, other.Run), cmp.Compare(r.Layout, other.Layout), cmp.Compare(r.Number, other.Number))
}

// Rounds holds one value for each of some rounds.
type Rounds map[Round]float64

// values are in a fixed order, so that sums do not vary in their last bits.
func (r Rounds) values() []float64 {
	values := make([]float64, 0, len(r))
	for _, round := range slices.SortedFunc(maps.Keys(r), Round.compare) {
		values = append(values, r[round])
	}
	return values
}

// minus returns the differences in the rounds that both have.
func (r Rounds) minus(other Rounds) Rounds {
	differences := Rounds{}
	for round, x := range r {
		if y, shared := other[round]; shared {
			differences[round] = x - y
		}
	}
	return differences
}

// Drift returns how much slower than usual the machine was in each round, as a
// logarithm, from the logarithms of the times of engines that ran by turns.
func Drift(engines []Rounds) Rounds {
	excess := map[Round][]float64{}
	for _, logs := range engines {
		usual := middle(logs.values())
		for round, log := range logs {
			excess[round] = append(excess[round], log-usual)
		}
	}
	drift := Rounds{}
	for round, values := range excess {
		drift[round] = middle(values)
	}
	return drift
}

func middle(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// InRounds lets m be compared round by round. Logs are the logarithms of its samples.
func (m Median) InRounds(logs, drift Rounds) Median {
	steady := Rounds{}
	for round, log := range logs {
		steady[round] = log - drift[round]
	}
	m.logs, m.steady = logs, trim(steady, m.layouts != nil)
	return m
}

// A trimmed is a mean that leaves out the highest and the lowest fifth of the
// rounds: now and then an interruption falls on one engine.
type trimmed struct {
	mean float64
	// winsorised has those rounds drawn in to the nearest that counts, and
	// everything scaled so that its standard error is that of mean (Yuen, 1974).
	winsorised Rounds
	kept       int
}

// trim takes whole layouts as its rounds if byLayout is set, and then leaves none
// out, since a lucky layout is as real as any other.
func trim(rounds Rounds, byLayout bool) trimmed {
	if byLayout {
		layouts := map[Round]Rounds{}
		for round, x := range rounds {
			layout := Round{Layout: round.Layout}
			if layouts[layout] == nil {
				layouts[layout] = Rounds{}
			}
			layouts[layout][round] = x
		}
		means := Rounds{}
		for layout, inLayout := range layouts {
			means[layout] = trim(inLayout, false).mean
		}
		return trimmed{moremath.Mean(means.values()), means, len(means)}
	}
	sorted := slices.Sorted(maps.Values(rounds))
	n := float64(len(sorted))
	sorted = sorted[len(sorted)/5 : len(sorted)-len(sorted)/5]
	t := trimmed{moremath.Mean(sorted), Rounds{}, len(sorted)}
	scale := math.Sqrt(n * (n - 1) / max(1, float64(t.kept*(t.kept-1))))
	for round, x := range rounds {
		t.winsorised[round] = scale * (min(max(x, sorted[0]), sorted[t.kept-1]) - t.mean)
	}
	return t
}

// standardError is that of the mean. It is not ok with too few rounds.
func (t trimmed) standardError() (value, freedom float64, ok bool) {
	n := len(t.winsorised)
	if n < FewestSamples {
		return 0, 0, false
	}
	return moremath.StdDev(t.winsorised.values()) / math.Sqrt(float64(n)), float64(min(t.kept, n) - 1), true
}

// pairedWith compares m with a baseline round by round, if they share enough rounds.
func (m Median) pairedWith(baseline Median) (Comparison, bool) {
	differences := m.logs.minus(baseline.logs)
	if len(differences) == 0 {
		return Comparison{}, false
	}
	t := trim(differences, m.layouts != nil && baseline.layouts != nil)
	standardError, freedom, ok := t.standardError()
	if !ok {
		return Comparison{}, false
	}
	c := Comparison{Ratio: new(math.Exp(t.mean)), P: 1, Paired: true}
	if t.mean != 0 {
		c.P = 2 * moremath.TDist{V: freedom}.CDF(-math.Abs(t.mean)/max(standardError, 1e-12))
	}
	c.Significant = c.P <= Alpha
	return c, true
}

// pairedMean is a weighted sum of the medians' trimmed means. Its rounds are
// summed too, so that whatever moves all workloads together is in its error.
func pairedMean(medians []Median, weights []float64, total float64) (sum trimmed, ok bool) {
	sum = trimmed{winsorised: Rounds{}, kept: math.MaxInt}
	counts := map[Round]int{}
	for i, m := range medians {
		if m.logs == nil {
			return trimmed{}, false
		}
		sum.mean += weights[i] * m.steady.mean / total
		sum.kept = min(sum.kept, m.steady.kept)
		for round, x := range m.steady.winsorised {
			sum.winsorised[round] += weights[i] * x / total
			counts[round]++
		}
	}
	maps.DeleteFunc(sum.winsorised, func(round Round, _ float64) bool { return counts[round] < len(medians) })
	return sum, true
}
