package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// fastestSentences says which engine is fastest and by how much.
func (g *Group) fastestSentences() []string {
	r := g.Ranking
	if r == nil && g.FirstRanking != nil {
		return []string{fmt.Sprintf("Programs were measured on %s only as first runs.", g.CPU())}
	}
	if r == nil {
		return []string{fmt.Sprintf("No programs were measured on %s with an engine of the lab, so there is no ranking.", g.CPU())}
	}
	first := r.Places[0]
	scope := phrase.Count(len(r.Workloads), "workload")
	if len(r.LeftOut) > 0 {
		scope = fmt.Sprintf("%d of %d workloads", len(r.Workloads), len(g.Programs.Rows))
	}
	var verdict string
	narrow := r.Verdict == Clear && g.leadsInThisBuild(r.Places)
	switch r.Verdict {
	case OneEngine:
		return []string{fmt.Sprintf("Only %s can be ranked on %s, so there is nothing to compare.", first.Engine, g.CPU())}
	case TooFew:
		verdict = fmt.Sprintf("Too few samples to name the fastest engine on %s.", g.CPU())
	case Tied:
		verdict = fmt.Sprintf("No single engine is fastest on %s: %s cannot be told apart.", g.CPU(), phrase.List(r.Fastest))
	case Clear:
		verdict = fmt.Sprintf("The fastest engine on %s is %s%s.", g.CPU(), first.Engine, qualifier(narrow))
		if len(r.Unranked) > 0 {
			verdict = fmt.Sprintf("The fastest of the ranked engines on %s is %s%s.", g.CPU(), first.Engine, qualifier(narrow))
		}
	}
	second := r.Places[1]
	margins := g.against(first, second)
	if first.Engine != g.Baseline && second.Engine != g.Baseline {
		margins = g.timeAgainst(first.VsBaseline, first.Engine, g.Baseline) + " and " + margins
	}
	sentences := []string{verdict, fmt.Sprintf("Over %s, %s takes %s.", scope, first.Engine, margins)}
	if narrow {
		sentences = append(sentences, "The lead is small: "+g.PlacementNote()+".")
	}
	return sentences
}

func (g *Group) against(p, other Place) string {
	return g.timeAgainst(p.mean.Over(other.mean), p.Engine, other.Engine)
}

func (g *Group) timeAgainst(ratio stats.Estimate, engine, other string) string {
	text := fmt.Sprintf("%s the time of %s%s", phrase.Ratio(ratio.Value), other, qualifier(g.InThisBuild(ratio, engine, other)))
	if ratio.Interval != nil {
		text += fmt.Sprintf(" (95%% interval %s)", phrase.Range(ratio.Interval.Low, ratio.Interval.High))
	}
	return text
}

// dispatchSentences says what one dispatch costs in the first engine and in the baseline.
func (g *Group) dispatchSentences() []string {
	engines := []string{g.Baseline}
	if g.Ranking != nil {
		engines = slices.Compact([]string{g.Ranking.Places[0].Engine, g.Baseline})
	}
	var sentences []string
	for _, engine := range engines {
		if cost := dispatchCost(g.Dispatch, engine); cost != "" {
			sentences = append(sentences, fmt.Sprintf("One dispatch in %s costs %s.", engine, cost))
		} else if slices.Contains(g.Dispatch.Engines, engine) {
			sentences = append(sentences, fmt.Sprintf("The kernels leave no dispatch to measure in %s.", engine))
		}
	}
	if len(sentences) == 0 && len(g.Dispatch.Rows)+len(g.Anatomy.Rows)+len(g.Sweep.Rows) == 0 {
		return []string{"The cost of one dispatch was not measured."}
	}
	return sentences
}

// dispatchCost gives the cheapest and the dearest kernel. Kernels stress
// different things, so an average of them would mean nothing.
func dispatchCost(dispatch Table, engine string) string {
	rows := slices.DeleteFunc(slices.Clone(dispatch.Rows), func(r Row) bool { return r.Cell(engine) == nil })
	if len(rows) == 0 {
		return ""
	}
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.Cell(engine).Median.Value, b.Cell(engine).Median.Value) })
	describe := func(row Row) string {
		if cost := row.Cell(engine).Median; AboveNoise(cost) {
			return fmt.Sprintf("%s ns %s (%s kernel)", phrase.Number(cost.Value), cost.Spread(), row.Name)
		}
		return fmt.Sprintf("an amount lost in the noise (%s kernel)", row.Name)
	}
	if len(rows) == 1 {
		return describe(rows[0])
	}
	return "from " + describe(rows[0]) + " to " + describe(rows[len(rows)-1])
}

// AboveNoise tells whether a slope is positive, and its interval too if it has one.
func AboveNoise(slope stats.Median) bool {
	return slope.Value > 0 && (slope.Interval == nil || slope.Interval.Low > 0)
}
