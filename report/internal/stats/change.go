package stats

import (
	"math"
	"slices"

	moremath "github.com/aclements/go-moremath/stats"
)

// Change gives the geometric mean of the ratios of new times to old ones that
// were taken by turns with them, and its p-value. With too few shared rounds it
// has no interval, and p is 1.
//
// It works from each round's ratio and takes out no drift: what slows all the
// engines of one build in a round is part of the error here.
func Change(olds, news []Median) (ratio Estimate, p float64) {
	differences := make([]Median, len(news))
	for i, m := range news {
		logs := m.logs.minus(olds[i].logs)
		if len(logs) == 0 {
			return Estimate{Value: NewGeoMean(news).Value() / NewGeoMean(olds).Value()}, 1
		}
		differences[i] = Median{logs: logs, steady: trim(logs, m.layouts != nil && olds[i].layouts != nil)}
	}
	sum, _ := pairedMean(differences, slices.Repeat([]float64{1}, len(news)), float64(len(news)))
	ratio.Value = math.Exp(sum.mean)
	standardError, freedom, ok := sum.standardError()
	if !ok {
		return ratio, 1
	}
	margin := studentQuantile(freedom) * standardError
	ratio.Interval = &Interval{math.Exp(sum.mean - margin), math.Exp(sum.mean + margin)}
	return ratio, 2 * moremath.TDist{V: freedom}.CDF(-math.Abs(sum.mean)/max(standardError, 1e-12))
}
