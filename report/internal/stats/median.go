// Package stats holds the report's statistics. Medians, their intervals and
// p-values equal benchstat's, and mostly come from its benchmath. The interval of a
// geometric mean is built from those of its medians. Nothing here is random.
package stats

import (
	"maps"
	"math"
	"slices"

	"golang.org/x/perf/benchmath"
)

const (
	// Confidence is the level of every interval.
	Confidence = 0.95
	// Alpha is the largest p-value that is called significant.
	Alpha = 0.05
	// FewestSamples is how many samples a median needs to have an interval.
	FewestSamples = 6
)

// Interval is a confidence interval.
type Interval struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Estimate is a value and how well it is known.
type Estimate struct {
	Value    float64   `json:"value"`
	Interval *Interval `json:"interval"` // nil when there are too few samples
}

// Excludes tells whether the interval is known and lies wholly to one side of x.
func (e Estimate) Excludes(x float64) bool {
	const rounding = 1e-12
	return e.Interval != nil && (e.Interval.Low > x+rounding || e.Interval.High < x-rounding)
}

// Median summarises the samples of one measurement.
type Median struct {
	Estimate
	Samples int `json:"samples"`

	sample  *benchmath.Sample
	level   float64         // of the interval: order statistics overshoot Confidence
	layouts map[int]float64 // the sample by layout, if it has one value for each
	logs    Rounds          // nil unless the samples were taken by turns
	steady  trimmed         // of logs, without the drift
}

// NewMedian summarises one or more finite values.
func NewMedian(values []float64) Median {
	sample := benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds)
	summary := benchmath.AssumeNothing.Summary(sample, Confidence)
	m := Median{Estimate: Estimate{Value: summary.Center}, Samples: len(values), sample: sample, level: summary.Confidence}
	if !math.IsInf(summary.Lo, 0) && !math.IsInf(summary.Hi, 0) {
		m.Interval = &Interval{summary.Lo, summary.Hi}
	}
	return m
}

// NewLayoutMedian summarises the values of one or more linker layouts. Those of
// one layout share its luck in code placement, so together they count once.
func NewLayoutMedian(values map[int][]float64) Median {
	layouts := map[int]float64{}
	for layout, samples := range values {
		layouts[layout] = NewMedian(samples).Value
	}
	m := NewMedian(slices.Collect(maps.Values(layouts)))
	m.layouts = layouts
	return m
}

// Spread gives the farther end of the interval as a percentage, as benchstat does.
func (m Median) Spread() string {
	if m.Interval == nil {
		return "±?"
	}
	summary := benchmath.Summary{Center: m.Value, Lo: m.Interval.Low, Hi: m.Interval.High}
	if m.Value < 0 { // benchmath would give the nearer end, and a minus sign
		summary = benchmath.Summary{Center: -summary.Center, Lo: -summary.Hi, Hi: -summary.Lo}
	}
	return "±" + summary.PctRangeString()
}

// Comparison sets one measurement against a baseline.
type Comparison struct {
	Ratio       *float64 `json:"ratio"` // of the medians; nil unless both are positive
	P           float64  `json:"p"`     // from the Mann-Whitney U test
	Significant bool     `json:"significant"`
	// Paired says that Ratio and P are instead those of the trimmed mean of each round's ratio.
	Paired bool `json:"paired,omitempty"`
}

// Against compares m with a baseline.
func (m Median) Against(baseline Median) Comparison {
	if c, paired := m.pairedWith(baseline); paired {
		return c
	}
	p, tied := tiedUTest(baseline.sample.Values, m.sample.Values)
	if !tied {
		p = benchmath.AssumeNothing.Compare(baseline.sample, m.sample).P
	}
	c := Comparison{P: 1, Significant: p <= Alpha}
	if p < 1 { // with ties, the doubled tail can pass 1
		c.P = p
	}
	if m.Value > 0 && baseline.Value > 0 {
		ratio := m.Value / baseline.Value
		c.Ratio = &ratio
	}
	return c
}
