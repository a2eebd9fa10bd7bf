package analysis

import (
	"cmp"
	"slices"

	"github.com/beetlelab/beetle/report/internal/stats"
)

// Verdict is what the samples allow to be said about the fastest engine.
type Verdict string

// The verdicts.
const (
	Clear     Verdict = "clear"           // the first engine beats every other
	Tied      Verdict = "tied"            // it cannot be told from some other
	TooFew    Verdict = "too-few-samples" // some median has no interval
	OneEngine Verdict = "one-engine"      // there is nothing to compare
)

// Ranking orders the engines by the geometric mean of their median times, all
// over the same workloads.
type Ranking struct {
	Verdict Verdict `json:"verdict"`
	// Fastest is the first engine and those that cannot be told from it.
	Fastest   []string `json:"fastest"`
	Workloads []string `json:"workloads"`
	LeftOut   []string `json:"workloads_left_out,omitempty"` // missing for some engine
	Unranked  []string `json:"engines_left_out,omitempty"`   // missing too many workloads
	Places    []Place  `json:"places"`

	Baseline string `json:"-"`
	// Weights are those of Workloads. They are nil if all are equal.
	Weights      []float64 `json:"weights,omitempty"`
	Applications []string  `json:"applications,omitempty"`
	SetAside     []string  `json:"workloads_set_aside,omitempty"` // marked as unranked in the results
}

// Place is one engine's standing.
type Place struct {
	Rank       int             `json:"rank"`
	Engine     string          `json:"engine"`
	VsBaseline stats.Estimate  `json:"vs_baseline"`           // time over the baseline's
	VsPrevious *stats.Estimate `json:"vs_previous,omitempty"` // time over that of the place above
	// PerInstruction is the geometric mean of ns/instr.
	PerInstruction *float64 `json:"ns_per_instr,omitempty"`
	// ReferencePercent is the largest median ref-% on any workload.
	ReferencePercent *float64 `json:"max_ref_percent,omitempty"`
	// WarmVsBaseline, in a ranking of first runs, is VsBaseline for warm runs of the same workloads.
	WarmVsBaseline *stats.Estimate `json:"warm_vs_baseline,omitempty"`
	// These mark the ratios that code placement could explain.
	VsBaselineInThisBuild bool `json:"vs_baseline_in_this_build,omitempty"`
	VsPreviousInThisBuild bool `json:"vs_previous_in_this_build,omitempty"`

	mean stats.GeoMean
}

// rank leaves peers out, so that a workload that a peer cannot run costs the engines nothing.
// It gives nil if there is nothing to rank.
func (g *Group) rank(times Table, baseline string, peers map[string]string) *Ranking {
	isPeer := func(engine string) bool { _, peer := peers[engine]; return peer }
	programs := times.without(func(engine string) bool { return isPeer(engine) && engine != baseline })
	r := &Ranking{Baseline: baseline}
	if coverage(programs.Rows)[baseline] == 0 {
		return nil
	}
	if kept, aside := g.setAside(programs.Rows); coverage(kept)[baseline] > 0 {
		programs.Rows, r.SetAside = kept, aside
	}
	engines, rows := commonGround(programs, baseline)
	for _, row := range rows {
		r.Workloads = append(r.Workloads, row.Name)
	}
	g.weigh(r)
	shares := referenceShares(programs)
	for _, engine := range programs.Engines {
		if engines[engine] {
			r.Places = append(r.Places, newPlace(engine, rows, r.Weights, shares[engine]))
		} else {
			r.Unranked = append(r.Unranked, engine)
		}
	}
	for _, row := range programs.Rows {
		if _, found := slices.BinarySearch(r.Workloads, row.Name); !found {
			r.LeftOut = append(r.LeftOut, row.Name)
		}
	}
	if r.order(isPeer(baseline)); len(r.Places) == 0 {
		return nil
	}
	r.Verdict, r.Fastest = g.judge(r.Places)
	return r
}

func (t *Table) without(unwanted func(engine string) bool) Table {
	kept := Table{Unit: t.Unit, Engines: slices.DeleteFunc(slices.Clone(t.Engines), unwanted)}
	for _, row := range t.Rows {
		row.Cells = slices.DeleteFunc(slices.Clone(row.Cells), func(c Cell) bool { return unwanted(c.Engine) })
		if len(row.Cells) > 0 {
			kept.Rows = append(kept.Rows, row)
		}
	}
	return kept
}

// commonGround chooses engines and workloads such that each engine ran each
// workload. A few gaps cost the workloads; an engine that lacks most of the
// baseline's workloads is dropped instead, so that it cannot shrink the
// comparison to what it is good at.
func commonGround(programs Table, baseline string) (map[string]bool, []Row) {
	rows := slices.DeleteFunc(slices.Clone(programs.Rows), func(r Row) bool { return r.Cell(baseline) == nil })
	half := (len(rows) + 1) / 2
	if engines, shared := sharedRows(rows, half); len(shared) >= half {
		return engines, shared
	}
	return sharedRows(rows, len(rows))
}

// sharedRows gives the engines that have at least so many rows, and the rows that all of them have.
func sharedRows(rows []Row, least int) (engines map[string]bool, shared []Row) {
	engines = map[string]bool{}
	for engine, count := range coverage(rows) {
		if count >= least {
			engines[engine] = true
		}
	}
	for _, row := range rows {
		present := 0
		for _, cell := range row.Cells {
			if engines[cell.Engine] {
				present++
			}
		}
		if present == len(engines) {
			shared = append(shared, row)
		}
	}
	return engines, shared
}

func referenceShares(programs Table) map[string]*float64 {
	shares := map[string]*float64{}
	for _, row := range programs.Rows {
		for _, cell := range row.Cells {
			share, ok := cell.Metrics["ref-%"]
			if largest := shares[cell.Engine]; ok && (largest == nil || share.Value > *largest) {
				shares[cell.Engine] = &share.Value
			}
		}
	}
	return shares
}

func newPlace(engine string, rows []Row, weights []float64, referencePercent *float64) Place {
	var times, perInstruction []stats.Median
	for _, row := range rows {
		cell := row.Cell(engine)
		times = append(times, cell.Median)
		if median, ok := cell.Metrics["ns/instr"]; ok {
			perInstruction = append(perInstruction, median)
		}
	}
	p := Place{Engine: engine, ReferencePercent: referencePercent, mean: stats.NewWeightedGeoMean(times, weights)}
	if len(perInstruction) == len(rows) {
		mean := stats.NewWeightedGeoMean(perInstruction, weights).Value()
		p.PerInstruction = &mean
	}
	return p
}

// order sorts the places, one of which is the baseline's.
func (r *Ranking) order(dropBaseline bool) {
	base := r.index(r.Baseline)
	for i := range r.Places {
		r.Places[i].VsBaseline = r.Places[i].mean.Over(r.Places[base].mean)
	}
	r.Places[base].VsBaseline = stats.Estimate{Value: 1}
	if dropBaseline {
		r.Places = slices.Delete(r.Places, base, base+1)
	}
	slices.SortStableFunc(r.Places, func(a, b Place) int { return cmp.Compare(a.mean.Value(), b.mean.Value()) })
	for i := range r.Places {
		r.Places[i].Rank = i + 1
		if i > 0 {
			gap := r.Places[i].mean.Over(r.Places[i-1].mean)
			r.Places[i].VsPrevious = &gap
		}
	}
}

// judge sets the first engine against every other, not only the second: a
// noisy engine further down may be its equal.
func (g *Group) judge(places []Place) (verdict Verdict, fastest []string) {
	first := places[0]
	verdict, fastest = Clear, []string{first.Engine}
	for _, p := range places[1:] {
		gap := p.mean.Over(first.mean)
		if !g.BeyondNoise(gap) {
			fastest = append(fastest, p.Engine)
		}
		if gap.Interval == nil {
			verdict = TooFew
		}
	}
	switch {
	case len(places) == 1:
		verdict = OneEngine
	case verdict == Clear && len(fastest) > 1:
		verdict = Tied
	}
	return verdict, fastest
}
