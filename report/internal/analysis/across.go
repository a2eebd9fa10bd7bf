package analysis

import (
	"fmt"
	"maps"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/results"
)

// placesCompared bounds the pairs of engines examined in each group.
const placesCompared = 32

// Across sets the groups side by side. Only ratios and orders cross from one
// group to another; times never do.
type Across struct {
	Answer      []string   `json:"answer"`
	Differences []string   `json:"differences"` // why the groups are not pooled
	Reversals   []Reversal `json:"reversals,omitempty"`
}

// Reversal is a change of ranking that noise does not explain: Faster clearly
// beats Slower in Group, and clearly loses to it in Earlier.
type Reversal struct {
	Group   string `json:"group"`
	Faster  string `json:"faster"`
	Slower  string `json:"slower"`
	Earlier string `json:"earlier_group"`
}

func newAcross(groups []*Group, sources []*results.Group) *Across {
	a := &Across{Differences: differences(sources), Reversals: reversals(groups)}
	a.Answer = []string{fmt.Sprintf("The results fall into %d groups, which are never pooled: they differ in %s.",
		len(groups), phrase.List(a.Differences))}
	var changes []string
	for _, r := range a.Reversals {
		changes = append(changes, fmt.Sprintf("%s beats %s in %s but loses to it in %s", r.Faster, r.Slower, r.Group, r.Earlier))
	}
	const changesSpelt = 3
	if more := len(changes) - changesSpelt; more > 0 {
		changes = append(changes[:changesSpelt], phrase.Count(more, "more pair")+" swap")
	}
	if len(changes) > 0 {
		a.Answer = append(a.Answer, "The ranking changes: "+phrase.List(changes)+".")
	} else {
		a.Answer = append(a.Answer, "These samples show no change of ranking beyond the noise.")
	}
	if slices.ContainsFunc(groups, func(g *Group) bool { return g.Baseline != groups[0].Baseline }) {
		a.Answer = append(a.Answer, "The groups have different baselines, so their ratios cannot be compared.")
	}
	if i := slices.IndexFunc(groups, func(g *Group) bool { return g.BaselineNote() != "" }); i >= 0 {
		a.Answer = append(a.Answer, groups[i].BaselineNote())
	}
	if !sameWorkloads(groups) {
		a.Answer = append(a.Answer, "The groups are ranked over different workloads, which alone can change a ranking.")
	}
	return a
}

// differences names the configuration keys on which the groups disagree.
func differences(groups []*results.Group) []string {
	seen := results.Group{Versions: map[string]string{}}
	var setups []results.Setup
	var workloads []string
	for _, g := range groups {
		setups = append(setups, g.Setup)
		workloads = append(workloads, seen.Conflicts(g.Versions)...)
		maps.Copy(seen.Versions, g.Versions)
	}
	keys := results.DifferingKeys(setups...)
	if slices.ContainsFunc(setups, func(s results.Setup) bool { return s.Foreign != setups[0].Foreign }) {
		keys = append(keys, "whether the benchmarks are the lab's")
	}
	slices.Sort(workloads)
	for _, workload := range slices.Compact(workloads) {
		keys = append(keys, "the version of workload "+workload)
	}
	return keys
}

func reversals(groups []*Group) []Reversal {
	type order struct{ faster, slower string }
	shownIn := map[order]string{}
	var found []Reversal
	for _, g := range groups {
		if g.Ranking == nil {
			continue
		}
		places := g.Ranking.Places[:min(len(g.Ranking.Places), placesCompared)]
		for i, fast := range places {
			for _, slow := range places[i+1:] {
				if !g.BeyondNoise(slow.mean.Over(fast.mean)) {
					continue
				}
				this, opposite := order{fast.Engine, slow.Engine}, order{slow.Engine, fast.Engine}
				if earlier := shownIn[opposite]; earlier != "" {
					found = append(found, Reversal{g.Label, fast.Engine, slow.Engine, earlier})
				} else if shownIn[this] == "" {
					shownIn[this] = g.Label
				}
			}
		}
	}
	return found
}

func sameWorkloads(groups []*Group) bool {
	var first *Ranking
	for _, g := range groups {
		switch {
		case g.Ranking == nil:
		case first == nil:
			first = g.Ranking
		case !slices.Equal(first.Workloads, g.Ranking.Workloads) || !slices.Equal(first.Weights, g.Ranking.Weights):
			return false
		}
	}
	return true
}
