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
	g.naming = source.Naming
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
	g.markPlacement(g.Ranking)
	g.Advice = []Advice{g.fastestOf(Fastest, g.Ranking.Places)}
	g.Answer = g.fastestSentences()
	if g.naming != "" {
		g.Answer = append(g.Answer, g.naming)
	}
	g.Warnings = g.warnings(source, cmp.Or(baseline, g.Baseline))
	return g
}

// Naming says which part of the names was taken for the engine. It is empty for the lab's own results.
func (g *Group) Naming() string { return g.naming }
