package analysis

import (
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// Results from before the trained and trained-on lines had these.
var (
	formerlyTrained   = []string{"token-fused", "closure-fused"}
	formerlyTrainedOn = []string{"sieve", "fib", "sort", "matrix", "queens", "words", "execute", "compile"}
)

// Training says that an engine was tuned on workloads that it is measured on.
type Training struct {
	Engine    string   `json:"engine"`
	Workloads []string `json:"workloads"`
	// Unseen lists the ranking's other workloads, and UnseenVsBaseline is the time on those alone.
	Unseen           []string        `json:"unseen,omitempty"`
	UnseenVsBaseline *stats.Estimate `json:"unseen_vs_baseline,omitempty"`
}

func (g *Group) findTraining(engines, workloads []string) (found []Training) {
	if len(engines) == 0 {
		engines, workloads = formerlyTrained, formerlyTrainedOn
	}
	trainedOn := func(name string) bool { return slices.Contains(workloads, name) }
	for _, engine := range g.Programs.Engines {
		if !slices.Contains(engines, engine) {
			continue
		}
		t := Training{Engine: engine}
		for _, row := range g.Programs.Rows {
			if trainedOn(row.Name) && row.Cell(engine) != nil {
				t.Workloads = append(t.Workloads, row.Name)
			}
		}
		if r := g.Ranking; r != nil && r.index(engine) >= 0 && engine != g.Baseline {
			t.Unseen = slices.DeleteFunc(slices.Clone(r.Workloads), trainedOn)
		}
		if len(t.Unseen) > 0 {
			t.UnseenVsBaseline = new(g.meanOn(t.Unseen, engine).Over(g.meanOn(t.Unseen, g.Baseline)))
		}
		if len(t.Workloads) > 0 {
			found = append(found, t)
		}
	}
	return found
}

func (g *Group) meanOn(workloads []string, engine string) stats.GeoMean {
	var times []stats.Median
	for _, name := range workloads {
		times = append(times, g.Programs.Row(name).Cell(engine).Median)
	}
	return stats.NewGeoMean(times)
}

// TrainingNotes has a sentence for each trained engine. A brief one counts the workloads instead of naming them.
func (g *Group) TrainingNotes(brief bool) (sentences []string) {
	for _, t := range g.Training {
		seen := phrase.List(t.Workloads)
		if brief && len(t.Workloads) > 1 {
			seen = fmt.Sprint(len(t.Workloads), " of these workloads")
		}
		sentence := fmt.Sprintf("%s was trained on %s, which flatters it.", t.Engine, seen)
		if t.UnseenVsBaseline != nil {
			sentence += fmt.Sprintf(" On the %s that it has not seen, it takes %s.",
				phrase.Count(len(t.Unseen), "workload"), g.timeAgainst(*t.UnseenVsBaseline, t.Engine, g.Baseline))
		}
		sentences = append(sentences, sentence)
	}
	return sentences
}
