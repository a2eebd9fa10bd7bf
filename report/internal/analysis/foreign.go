package analysis

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/results"
)

// newForeignGroup analyses benchmarks that the lab did not write. Their times
// are ranked, and nothing is said of dispatch, claims or the lab's flags.
func newForeignGroup(source *results.Group, baseline string) *Group {
	g := &Group{Setup: source.Setup, Versions: source.Versions, Sources: source.Sources, variant: source.Variant, turns: source.Turns}
	g.Programs = newTable(source, results.Program, func(string) bool { return true })
	if len(g.Programs.Rows) == 0 {
		return nil
	}
	usual := DefaultBaseline
	if i := slices.IndexFunc(g.Programs.Engines, func(e string) bool { return strings.EqualFold(e, usual) }); i >= 0 {
		usual = g.Programs.Engines[i]
	}
	g.Baseline = g.Programs.chooseBaseline(cmp.Or(baseline, usual), nil)
	g.Programs.compareWith(g.Baseline)
	g.Ranking = g.rank(g.Programs, g.Baseline, nil)
	g.Advice = []Advice{g.fastestOf(Fastest, g.Ranking.Places)}
	const verdictAndMargin = 2
	fastest := g.fastestSentences()
	g.Answer = fastest[:min(len(fastest), verdictAndMargin)]
	if r := g.Ranking; r.Verdict == Clear && g.leadsInThisBuild(r.Places) {
		g.Answer = append(g.Answer, "So small a lead can come from code placement alone, and may not hold in another build.")
	}
	if source.Naming != "" {
		g.Answer = append(g.Answer, source.Naming)
	}
	g.Warnings = g.warnings(source, cmp.Or(baseline, g.Baseline))
	return g
}
