package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

// ProcessUnit is the part of a first run that goes on starting and ending a process.
const ProcessUnit = "process-ns"

// FirstRunSentences keeps the warm ranking from being taken for what a user will see.
func (g *Group) FirstRunSentences() []string {
	r := g.FirstRanking
	if r == nil || r.Verdict == OneEngine {
		return nil
	}
	first := r.Places[0]
	verdict := first.Engine + " is fastest" + qualifier(g.leadsInThisBuild(r.Places))
	switch r.Verdict {
	case TooFew:
		verdict = "there are too few samples to name the fastest"
	case Tied:
		verdict = phrase.List(r.Fastest) + " cannot be told apart"
	}
	// The engine to speak of is the one that the warm figures praise.
	subject := first
	if g.Ranking != nil {
		subject = r.Places[max(0, r.index(g.Ranking.Places[0].Engine))]
	}
	rivals := slices.DeleteFunc(slices.Clone(r.Places), func(p Place) bool { return p.Engine == subject.Engine })
	margins := g.against(subject, rivals[0])
	if subject.Engine != r.Baseline && rivals[0].Engine != r.Baseline {
		margins = g.timeAgainst(subject.VsBaseline, subject.Engine, r.Baseline) + " and " + margins
	}
	sentence := fmt.Sprintf("In a first run, loading included, %s: over %s, %s takes %s.",
		verdict, phrase.Count(len(r.Workloads), "workload"), subject.Engine, margins)
	if g.Ranking != nil {
		sentence = "Those are warm runs. " + sentence
	}
	return []string{sentence}
}

func (r *Ranking) index(engine string) int {
	return slices.IndexFunc(r.Places, func(p Place) bool { return p.Engine == engine })
}

// adviseByLifetime chooses for one run and for many, on the same workloads.
func (g *Group) adviseByLifetime() []Advice {
	one := g.fastestOf(OneRun, g.FirstRanking.Places)
	if g.warmTwin == nil {
		return []Advice{one, {Goal: LongLived, Reason: "The workloads of the first runs were not measured warm."}}
	}
	many := g.fastestOf(LongLived, g.warmTwin.Places)
	if len(many.Engines) > 0 && len(g.Programs.Rows) > len(g.warmTwin.Workloads) {
		many.Reason += fmt.Sprintf(" Both choices are made on %s.", phrase.List(g.warmTwin.Workloads))
	}
	if len(one.Engines) > 0 && len(many.Engines) > 0 && !slices.Contains(one.Engines, many.Engines[0]) {
		many.Reason += g.catchingUp(one.Engines[0], many.Engines[0])
	}
	return []Advice{one, many}
}

// catchingUp says when long, which loses the first run to short, draws level on
// the workload where that takes longest. It takes every later run to be warm.
func (g *Group) catchingUp(short, long string) (sentence string) {
	most := 0.0
	for _, name := range g.warmTwin.Workloads {
		first, warm := g.FirstRun.Row(name), g.Programs.Row(name)
		if slices.Contains([]*Cell{first.Cell(short), first.Cell(long), warm.Cell(short), warm.Cell(long)}, nil) {
			continue
		}
		behind := first.Cell(long).Median.Value - first.Cell(short).Median.Value
		gain := warm.Cell(short).Median.Value - warm.Cell(long).Median.Value
		if runs := 1 + math.Ceil(behind/gain); behind > 0 && gain > 0 && runs > most {
			most = runs
			sentence = fmt.Sprintf(" On %s, %s needs at least %.0f runs in one process to catch up with %s.", name, long, runs, short)
		}
	}
	return sentence
}

// rankFirstRuns also ranks the warm runs of the same workloads, to set beside them.
func (g *Group) rankFirstRuns(peers map[string]string) {
	if len(g.FirstRun.Rows) == 0 {
		return
	}
	baseline := g.FirstRun.chooseBaseline(g.Baseline, peers)
	if g.FirstRanking = g.rank(g.FirstRun, baseline, peers); g.FirstRanking == nil {
		return
	}
	warm := Table{Unit: g.Programs.Unit, Engines: g.Programs.Engines}
	for _, name := range g.FirstRanking.Workloads {
		warm.Rows = append(warm.Rows, g.Programs.Row(name))
	}
	if twin := g.rank(warm, baseline, peers); twin != nil && slices.Equal(twin.Workloads, g.FirstRanking.Workloads) {
		g.warmTwin = twin
		for i, p := range g.FirstRanking.Places {
			if at := twin.index(p.Engine); at >= 0 {
				g.FirstRanking.Places[i].WarmVsBaseline = &twin.Places[at].VsBaseline
			}
		}
	}
}

// firstRunWarnings says when the start of a process is missing from first runs, or is most of them.
func (g *Group) firstRunWarnings() (warnings []string) {
	var without, mostly []string
	for _, row := range g.FirstRun.Rows {
		if slices.ContainsFunc(row.Cells, func(c Cell) bool { return c.Metrics[ProcessUnit].Samples < c.Median.Samples }) {
			without = append(without, row.Name)
		}
		if slices.ContainsFunc(row.Cells, func(c Cell) bool { return c.Metrics[ProcessUnit].Value > c.Median.Value/2 }) {
			mostly = append(mostly, row.Name)
		}
	}
	if len(without) > 0 {
		warnings = append(warnings, fmt.Sprintf("first runs of %s leave out the start of a process, so real runs differ less than these", phrase.List(without)))
	}
	if len(mostly) > 0 {
		warnings = append(warnings, fmt.Sprintf("starting and ending the process is over half of a first run of %s on some engine, and no engine shortens that", phrase.List(mostly)))
	}
	return warnings
}
