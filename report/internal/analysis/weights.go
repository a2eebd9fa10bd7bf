package analysis

import (
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/results"
)

// setAside removes the workloads that the results mark as unranked.
func (g *Group) setAside(rows []Row) (kept []Row, aside []string) {
	for _, row := range rows {
		if g.roles[row.Name] == results.Unranked {
			aside = append(aside, row.Name)
		} else {
			kept = append(kept, row)
		}
	}
	return kept, aside
}

// weigh gives the applications half of the weight, where equal weights would give them less.
func (g *Group) weigh(r *Ranking) {
	r.Applications = slices.DeleteFunc(slices.Clone(r.Workloads), func(name string) bool { return g.roles[name] != results.Application })
	applications, others := len(r.Applications), len(r.Workloads)-len(r.Applications)
	if applications == 0 || applications >= others {
		return
	}
	for _, name := range r.Workloads {
		sharers := others
		if g.roles[name] == results.Application {
			sharers = applications
		}
		r.Weights = append(r.Weights, 0.5/float64(sharers))
	}
}

// WeightNotes says how the workloads count, if the results mark any of them.
func (r *Ranking) WeightNotes() (sentences []string) {
	applications, others := len(r.Applications), len(r.Workloads)-len(r.Applications)
	switch {
	case r.Weights != nil:
		sentences = append(sentences, fmt.Sprintf("Half of the weight is on the applications (%s), %s each, and half on the %d other workloads, %s each.",
			phrase.List(r.Applications), phrase.Percent(0.5/float64(applications)), others, phrase.Percent(0.5/float64(others))))
	case applications > 0 && others > 0:
		sentences = append(sentences, fmt.Sprintf("All workloads weigh the same, which puts %s of the weight on the applications (%s).",
			phrase.Percent(float64(applications)/float64(len(r.Workloads))), phrase.List(r.Applications)))
	}
	if len(r.SetAside) > 0 {
		sentences = append(sentences, fmt.Sprintf("The ranking gives no weight to %s, which would flatter an optimiser.", phrase.List(r.SetAside)))
	}
	return sentences
}
