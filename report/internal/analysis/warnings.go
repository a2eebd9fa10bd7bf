package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/results"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// referenceLimit is the percentage of cycles through the reference at which a
// time no longer describes the engine alone.
const referenceLimit = 1

// HostUnit is the share of a time that went on host routines.
const HostUnit = "host-%"

// hostLimit is the share at which the library weighs on a comparison of engines.
const hostLimit = 25

// warnings lists what a reader must know before trusting the group's numbers.
func (g *Group) warnings(source *results.Group, wantedBaseline string) []string {
	var warnings []string
	warnf := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if g.Baseline != wantedBaseline {
		warnf("the baseline here is %s, for lack of results for %s", g.Baseline, wantedBaseline)
	}
	if short, fewest := g.shortOfSamples(); short > 0 && g.Layouts > 0 {
		warnf("too few layouts (as few as %d) in %s: each layout counts as one sample, and an interval needs --layouts %d or more",
			fewest, phrase.Count(short, "measurement"), stats.FewestSamples)
	} else if short > 0 {
		warnf("too few samples (as few as %d) in %s: an interval needs at least %d, and --count 10 or more is better",
			fewest, phrase.Count(short, "measurement"), stats.FewestSamples)
	}
	if source.Runs > 1 {
		warnf("%d runs are pooled: any change in the machine or the engines between them is mixed in", source.Runs)
	}
	if g.Noise == nil && len(g.Control.Rows) > 0 {
		warnf("there is no noise floor: %s shares no workload with the engine that it repeats", phrase.List(g.Control.Engines))
	}
	if n := g.Noise; n != nil && n.Ratio.Excludes(1) {
		warnf("%s differs from itself by more than its interval allows, so the intervals here may be too narrow", n.Engine)
	}
	for _, runs := range []struct {
		kind  string
		table Table
	}{{"warm", g.Programs}, {"first", g.FirstRun}} {
		if heavy := inHostRoutines(runs.table); len(heavy) > 0 {
			warnf("host routines take %d%% or more of a %s run of %s: that part measures the library, not dispatch", hostLimit, runs.kind, phrase.List(heavy))
		}
	}
	var cold []string
	for _, row := range g.Programs.Rows {
		if g.roles[row.Name] == results.NeverWarm {
			cold = append(cold, row.Name)
		}
	}
	if len(cold) > 0 {
		warnf("every run of %s compiles code afresh, so even its warm runs include translating: "+
			"to leave that out, measure a word that is already defined, as main or with -e", phrase.List(cold))
	}
	warnings = append(warnings, g.firstRunWarnings()...)
	if r := g.FirstRanking; r != nil && len(r.LeftOut)+len(r.Unranked) > 0 {
		warnf("the ranking of first runs leaves out %s, for lack of results", phrase.List(slices.Concat(r.LeftOut, r.Unranked)))
	}
	r := g.Ranking
	if r == nil {
		return warnings
	}
	if len(r.LeftOut) > 0 {
		warnf("the ranking leaves out %s, missing for some engine, so that every mean covers the same workloads", phrase.List(r.LeftOut))
	}
	if len(r.Unranked) > 0 {
		warnf("not ranked, because too many of the baseline's workloads are missing: %s", phrase.List(r.Unranked))
	}
	var leaning []string
	for _, p := range r.Places {
		if p.ReferencePercent != nil && *p.ReferencePercent >= referenceLimit {
			leaning = append(leaning, p.Engine)
		}
	}
	if len(leaning) > 0 {
		warnf("%d%% or more of some workload's Beetle cycles went through the reference, whose time is included, in %s", referenceLimit, phrase.List(leaning))
	}
	return warnings
}

// inHostRoutines describes each workload that reaches hostLimit, by its largest share.
func inHostRoutines(t Table) (heavy []string) {
	for _, row := range t.Rows {
		most := slices.MaxFunc(row.Cells, func(a, b Cell) int { return cmp.Compare(a.Metrics[HostUnit].Value, b.Metrics[HostUnit].Value) })
		if share := most.Metrics[HostUnit].Value; share >= hostLimit {
			heavy = append(heavy, fmt.Sprintf("%s (%.0f%% on %s)", row.Name, share, most.Engine))
		}
	}
	return heavy
}

// shortOfSamples counts the cells that have no interval.
func (g *Group) shortOfSamples() (cells, fewest int) {
	fewest = stats.FewestSamples
	for _, row := range slices.Concat(g.Programs.Rows, g.FirstRun.Rows, g.Dispatch.Rows, g.Anatomy.Rows, g.Sweep.Rows, g.Deploy.Rows, g.Parallel.Rows) {
		for _, cell := range row.Cells {
			if cell.Median.Interval == nil {
				cells, fewest = cells+1, min(fewest, cell.Median.Samples)
			}
		}
	}
	return cells, fewest
}
