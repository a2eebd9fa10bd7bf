package stats

import (
	"math"
	"slices"

	moremath "github.com/aclements/go-moremath/stats"
)

// GeoMean is a geometric mean of medians, with its sampling error. The
// workloads are taken as fixed and their samples as independent: the error says
// how far another run would move the mean, not how far other programs would.
type GeoMean struct {
	log      float64
	variance float64  // of log
	doubt    float64  // Welch's sum of variance² over degrees of freedom
	bounded  bool     // every median has an interval
	paired   *trimmed // if the samples were taken by turns; it then gives log
}

// NewGeoMean averages one or more positive medians.
func NewGeoMean(medians []Median) GeoMean { return NewWeightedGeoMean(medians, nil) }

// NewWeightedGeoMean gives each median a positive weight. If weights is nil, they are equal.
func NewWeightedGeoMean(medians []Median, weights []float64) GeoMean {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(medians))
	}
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	g := unpairedMean(medians, weights, total)
	if sum, paired := pairedMean(medians, weights, total); paired {
		g.log, g.paired = sum.mean, &sum
	}
	return g
}

func unpairedMean(medians []Median, weights []float64, total float64) GeoMean {
	g := independentMean(medians, weights, total)
	if medians[0].layouts == nil {
		return g
	}
	// A lucky layout is lucky on every workload, so averaging workloads does not
	// shrink that error. It is taken from the mean of each whole layout.
	logs, counts := map[int]float64{}, map[int]int{}
	for i, m := range medians {
		for layout, value := range m.layouts {
			logs[layout] += weights[i] * math.Log(value) / total
			counts[layout]++
		}
	}
	var means []float64
	for layout, log := range logs {
		if counts[layout] == len(medians) {
			means = append(means, math.Exp(log))
		}
	}
	if len(means) == 0 {
		return GeoMean{log: g.log}
	}
	whole := independentMean([]Median{NewMedian(means)}, []float64{1}, 1)
	whole.log = g.log
	return whole
}

func independentMean(medians []Median, weights []float64, total float64) GeoMean {
	g := GeoMean{bounded: true}
	for i, m := range medians {
		g.log += weights[i] * math.Log(m.Value) / total
		if m.Interval == nil {
			g.bounded = false
			continue
		}
		// The width of a median's distribution-free interval gives its standard error.
		standardError := weights[i] * math.Log(m.Interval.High/m.Interval.Low) / (2 * normalQuantile(m.level)) / total
		variance := standardError * standardError
		g.variance += variance
		// That width spans about 2√n gaps between samples, each worth half a degree of freedom.
		g.doubt += variance * variance / math.Sqrt(float64(m.Samples))
	}
	return g
}

// Value is the mean itself.
func (g GeoMean) Value() float64 { return math.Exp(g.log) }

// processError is the standard deviation that the ratio of two paired means has
// from one process to the next, beyond what its rounds show: an engine keeps its
// memory, lucky or not, for a whole run. BenchmarkCalibration checks it.
const processError = 0.005

// Over gives the ratio of g to a mean of other samples of the same workloads.
func (g GeoMean) Over(other GeoMean) Estimate {
	log := g.log - other.log
	ratio := Estimate{Value: math.Exp(log)}
	if g.paired != nil && other.paired != nil {
		difference := trimmed{log, g.paired.winsorised.minus(other.paired.winsorised), min(g.paired.kept, other.paired.kept)}
		if standardError, freedom, ok := difference.standardError(); ok {
			margin := math.Hypot(studentQuantile(freedom)*standardError, normalQuantile(Confidence)*processError)
			ratio.Interval = &Interval{math.Exp(log - margin), math.Exp(log + margin)}
			return ratio
		}
	}
	if !g.bounded || !other.bounded {
		return ratio
	}
	margin := 0.0
	if variance := g.variance + other.variance; variance > 0 {
		margin = studentQuantile(variance*variance/(g.doubt+other.doubt)) * math.Sqrt(variance)
	}
	ratio.Interval = &Interval{math.Exp(log - margin), math.Exp(log + margin)}
	return ratio
}

// normalQuantile gives the z for which ±z holds the given share of a normal distribution.
func normalQuantile(level float64) float64 { return math.Sqrt2 * math.Erfinv(level) }

// studentQuantile is the like for Student's t at Confidence.
func studentQuantile(freedom float64) float64 {
	return moremath.InvCDF(moremath.TDist{V: freedom})((1 + Confidence) / 2)
}
