package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// processLuck is the least overall change that one process a side can show. Two
// processes of one program can differ steadily, which no number of rounds reveals.
const processLuck = 0.01

// Effect is what a change to the source did to each engine, for better or worse.
type Effect struct {
	Old, New  string // the commits
	Gate      *Gate
	Gated     bool // the gate has a threshold
	Answer    []string
	Obstacles []string
	Warnings  []string
	Layouts   int
	Engines   []EngineEffect
	Workloads []string
}

// EngineEffect is one engine's new time over its old one.
type EngineEffect struct {
	Engine      string
	Ratio       stats.Estimate // the geometric mean over the workloads
	Significant bool           // by Holm's method, over the engines
	Changes     []Change
}

// NewEffect summarises a gate between the old and the new report. A gate whose
// threshold is infinite only compares.
func NewEffect(commits [2]string, sides [2]*Report, gate *Gate) *Effect {
	e := &Effect{Old: commits[0], New: commits[1], Gate: gate, Gated: !math.IsInf(gate.Threshold, 0)}
	e.Layouts = min(sides[0].Groups[0].Layouts, sides[1].Groups[0].Layouts)
	// The answer has its own words for these.
	answered := func(text string) bool {
		return strings.HasPrefix(text, "code placement") || !e.Gated && strings.HasPrefix(text, "too few samples")
	}
	e.Obstacles, e.Warnings = slices.DeleteFunc(slices.Clone(gate.Obstacles), answered), slices.DeleteFunc(slices.Clone(gate.Warnings), answered)
	for _, pair := range gate.Machines {
		for _, c := range pair.Changes {
			if n := len(e.Engines); n == 0 || e.Engines[n-1].Engine != c.Engine {
				e.Engines = append(e.Engines, EngineEffect{Engine: c.Engine})
			}
			engine := &e.Engines[len(e.Engines)-1]
			engine.Changes = append(engine.Changes, c)
			if !slices.Contains(e.Workloads, c.Workload) {
				e.Workloads = append(e.Workloads, c.Workload)
			}
		}
	}
	ps := make([]float64, len(e.Engines))
	for i, engine := range e.Engines {
		var olds, news []stats.Median
		for _, c := range engine.Changes {
			olds, news = append(olds, c.Old), append(news, c.New)
		}
		e.Engines[i].Ratio, ps[i] = stats.Change(olds, news)
	}
	for i, p := range stats.Holm(ps) {
		e.Engines[i].Significant = p <= stats.Alpha && (e.Layouts > 1 || math.Abs(e.Engines[i].Ratio.Value-1) >= processLuck)
	}
	e.answer()
	return e
}

func (e *Effect) answer() {
	var faster, slower []string
	judged, single := false, 0
	for _, engine := range e.Engines {
		judged = judged || engine.Ratio.Interval != nil
		name := fmt.Sprintf("%s (%s)", engine.Engine, phrase.Percent(math.Abs(engine.Ratio.Value-1)))
		switch {
		case !engine.Significant:
			for _, c := range engine.Changes {
				if c.AdjustedP <= stats.Alpha {
					single++
				}
			}
		case engine.Ratio.Value < 1:
			faster = append(faster, name)
		default:
			slower = append(slower, name)
		}
	}
	sayf := func(format string, args ...any) { e.Answer = append(e.Answer, fmt.Sprintf(format, args...)) }
	where := "in these builds"
	if e.Layouts > 1 {
		where = "over " + phrase.Count(e.Layouts, "layout")
	}
	if len(faster) > 0 {
		sayf("Faster %s: %s.", where, phrase.List(faster))
	}
	if len(slower) > 0 {
		sayf("Slower %s: %s.", where, phrase.List(slower))
	}
	switch {
	case !judged:
		sayf("There is too little to tell a change from noise: that takes %d rounds, or with --layouts %[1]d layouts.", stats.FewestSamples)
	case len(e.Answer) == 0:
		sayf("No engine is faster or slower overall by more than noise could explain.")
	}
	if single > 0 {
		sayf("Engines with no clear change overall have one in %s on single workloads.", phrase.Count(single, "case"))
	}
	if e.Layouts <= 1 {
		sayf("A small difference may be code placement in these builds, which alone can move a time by %s. "+
			"Add --layouts 6 to allow for it.", placementShare())
	}
}
