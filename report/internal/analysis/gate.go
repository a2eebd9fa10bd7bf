package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/results"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// Outcome is the gate's decision.
type Outcome string

// The outcomes.
const (
	Pass         Outcome = "pass"
	Regression   Outcome = "regression"
	Inconclusive Outcome = "inconclusive" // something old could not be checked
)

// Gate sets new results against old ones, for each engine on each workload.
type Gate struct {
	Schema    int      `json:"schema"`
	Outcome   Outcome  `json:"outcome"`
	Threshold float64  `json:"threshold_percent"`
	Answer    string   `json:"answer"`
	Obstacles []string `json:"obstacles,omitempty"` // each keeps the gate from passing
	Warnings  []string `json:"warnings,omitempty"`
	Machines  []Pair   `json:"machines,omitempty"`
}

// Pair is the old and new results of one machine.
type Pair struct {
	CPU     string   `json:"cpu"`
	Changes []Change `json:"changes"`
}

// Change is one engine on one workload.
type Change struct {
	Engine    string       `json:"engine"`
	Workload  string       `json:"workload"`
	Old       stats.Median `json:"old_ns"`
	New       stats.Median `json:"new_ns"`
	Ratio     float64      `json:"ratio"`
	P         float64      `json:"p"`
	AdjustedP float64      `json:"adjusted_p"` // by Holm's method, over all changes
	Regressed bool         `json:"regressed"`
	Paired    bool         `json:"paired,omitempty"` // Ratio and P come from rounds taken by turns

	byTurns bool // even if too few to be paired
}

// NewGate compares two reports. The threshold is a percentage.
func NewGate(before, after *Report, threshold float64) *Gate {
	gate := &Gate{
		Schema: 1, Threshold: threshold, Obstacles: slices.Concat(before.faults, after.faults),
		Warnings: slices.Concat(before.Warnings[len(before.faults):], after.Warnings[len(after.faults):]),
	}
	// beetle bench, which says whether it was pinned, gives no verdict.
	if before.ended && !after.ended && len(after.faults) == 0 && after.Groups[0].Setup.Pinned == "" {
		gate.blockf("the old log ends with PASS or ok and the new one does not, so it may be cut short")
	}
	olds, news := byMachine(before), byMachine(after)
	for _, old := range before.Groups {
		key := machineOf(old)
		switch matches := news[key]; {
		case olds[key][0] != old:
		case len(matches) == 0 && old.Setup.Package != "" && len(changed(key, machineOf(after.Groups[0]))) == 1 && key.Package != after.Groups[0].Setup.Package:
			gate.blockf("the new results lack the package %s", key.Package)
		case len(matches) == 0:
			gate.blockf("the new results have nothing from the machine of the old, %s: they differ in %s",
				old.CPU(), cmp.Or(phrase.List(changed(key, machineOf(after.Groups[0]))), "the kind of benchmark"))
		case len(matches) > 1 || len(olds[key]) > 1:
			gate.blockf("one file holds several builds or workload versions for %s, so it is unclear which to compare", old.CPU())
		default:
			gate.compare(old, matches[0])
		}
	}
	for _, g := range after.Groups {
		if olds[machineOf(g)] == nil {
			gate.warnf("%s has no old results and is not checked", g.CPU())
		}
	}
	gate.Warnings = slices.Compact(gate.Warnings)
	gate.decide()
	return gate
}

func (gate *Gate) blockf(format string, args ...any) {
	gate.Obstacles = append(gate.Obstacles, fmt.Sprintf(format, args...))
}

func (gate *Gate) warnf(format string, args ...any) {
	gate.Warnings = append(gate.Warnings, fmt.Sprintf(format, args...))
}

// machineOf keeps what must agree for times to be comparable. The build may
// differ: a change to it is what people gate on.
func machineOf(g *Group) results.Setup {
	s := g.Setup
	s.GoVersion, s.ForthImage, s.CycleSource, s.Pinned, s.Sampling = "", "", "", "", ""
	s.Commit, s.Other = "", ""
	return s
}

func byMachine(r *Report) map[results.Setup][]*Group {
	groups := map[results.Setup][]*Group{}
	for _, g := range r.Groups {
		groups[machineOf(g)] = append(groups[machineOf(g)], g)
	}
	return groups
}

func changed(before, after results.Setup) []string {
	var changes []string
	for _, key := range results.DifferingKeys(before, after) {
		changes = append(changes, fmt.Sprintf("%s (%s, then %s)", key, cmp.Or(before.Value(key), "not recorded"), cmp.Or(after.Value(key), "not recorded")))
	}
	return changes
}

func (gate *Gate) compare(before, after *Group) {
	pair := Pair{CPU: after.CPU()}
	peers := map[string]bool{}
	for _, p := range slices.Concat(before.Peers, after.Peers) {
		peers[p.Name] = true
	}
	isPeer := func(engine string) bool { return peers[engine] }
	olds, news := before.Programs.without(isPeer), after.Programs.without(isPeer)
	var rewritten, missing, added []string
	for _, row := range olds.Rows {
		now := news.Row(row.Name)
		if len(now.Cells) > 0 && before.version(row.Name) != after.version(row.Name) {
			rewritten = append(rewritten, row.Name)
			continue
		}
		for _, old := range row.Cells {
			if cell := now.Cell(old.Engine); cell != nil {
				c := cell.Median.Against(old.Median)
				pair.Changes = append(pair.Changes, Change{
					Engine: old.Engine, Workload: row.Name, Old: old.Median, New: cell.Median, Ratio: *c.Ratio, P: c.P,
					Paired: c.Paired, byTurns: before.turns != "" && before.turns == after.turns,
				})
			} else {
				missing = append(missing, old.Engine+" on "+row.Name)
			}
		}
	}
	for _, row := range news.Rows {
		for _, cell := range row.Cells {
			if olds.Row(row.Name).Cell(cell.Engine) == nil {
				added = append(added, cell.Engine+" on "+row.Name)
			}
		}
	}
	if len(rewritten) > 0 {
		gate.blockf("the workload version differs for %s, so the times are of different programs", phrase.List(rewritten))
	}
	if len(missing) > 0 {
		gate.blockf("the new results for %s lack %s", pair.CPU, phrase.List(missing))
	}
	if len(added) > 0 {
		gate.warnf("not checked, for lack of old results: %s", phrase.List(added))
	}
	if evenlySampled(olds) != evenlySampled(news) {
		gate.blockf("one file has fewer samples of some benchmarks than of others on %s, so it may be cut short", pair.CPU)
	}
	gate.warnOfConditions(before, after)
	if len(pair.Changes) > 0 {
		slices.SortStableFunc(pair.Changes, func(a, b Change) int { return cmp.Compare(a.Engine, b.Engine) })
		gate.Machines = append(gate.Machines, pair)
	}
}

func evenlySampled(t Table) bool {
	return !slices.ContainsFunc(t.Rows, func(row Row) bool {
		return slices.ContainsFunc(row.Cells, func(c Cell) bool { return c.Median.Samples != t.Rows[0].Cells[0].Median.Samples })
	})
}

func (gate *Gate) warnOfConditions(before, after *Group) {
	if changes := changed(before.Setup, after.Setup); len(changes) > 0 {
		gate.warnf("the comparison includes a change of %s", phrase.List(changes))
	}
	if after.Setup.Foreign {
		gate.warnf("code placement alone can move a time by %s between builds", placementShare())
	} else if before.Layouts == 0 || after.Layouts == 0 {
		gate.warnf("code placement alone can move a time by %s between builds: measure both sides on %s with --layouts to allow for it", placementShare(), after.CPU())
	}
	floor := 0.0
	for _, n := range []*Noise{before.Noise, after.Noise} {
		if n != nil {
			floor = max(floor, n.WorkloadFloor)
		}
	}
	if 100*floor > gate.Threshold {
		gate.warnf("the noise floor on %s, %s on one workload, is above the threshold", after.CPU(), phrase.Percent(floor))
	}
}

func (gate *Gate) decide() {
	var changes []*Change
	var ps []float64
	for _, pair := range gate.Machines {
		for i := range pair.Changes {
			changes, ps = append(changes, &pair.Changes[i]), append(ps, pair.Changes[i].P)
		}
	}
	var regressed, doubtful []string
	powerless, needed, identical := 0, stats.FewestSamples, len(changes) > 0
	for i, p := range stats.Holm(ps) {
		c := changes[i]
		over := 100*(c.Ratio-1) > gate.Threshold+1e-9
		c.AdjustedP, c.Regressed = p, over && p <= stats.Alpha
		name := fmt.Sprintf("%s on %s (+%s)", c.Engine, c.Workload, phrase.Percent(c.Ratio-1))
		if c.Regressed {
			regressed = append(regressed, name)
		} else if over {
			doubtful = append(doubtful, name)
		}
		// Ranks put a floor under the U test's p. The paired test has none.
		if !c.Paired && (stats.SmallestP(c.Old.Samples, c.New.Samples)*float64(len(ps)) > stats.Alpha || min(c.Old.Samples, c.New.Samples) < stats.FewestSamples) {
			powerless++
			if !c.byTurns {
				needed = samplesNeeded(len(ps))
			}
		}
		identical = identical && c.Ratio == 1
	}
	if len(changes) == 0 {
		gate.blockf("the old and new results have no engine, workload and machine in common")
	}
	if powerless > 0 {
		gate.blockf("too few samples to find a slowdown in %d of %s: each side needs %d samples, or as many layouts",
			powerless, phrase.Count(len(ps), "comparison"), needed)
	}
	if len(doubtful) > 0 {
		gate.warnf("over the threshold, but noise could explain it: %s", phrase.List(doubtful))
	}
	if identical {
		gate.warnf("every median is unchanged: these may be the same results twice")
	}
	switch {
	case len(regressed) > 0:
		gate.Outcome, gate.Answer = Regression, fmt.Sprintf("Fail: significantly slower, by more than %g%%: %s.", gate.Threshold, phrase.List(regressed))
	case len(gate.Obstacles) > 0:
		gate.Outcome, gate.Answer = Inconclusive, "Fail: the results cannot be fully compared."
	default:
		gate.Outcome, gate.Answer = Pass, fmt.Sprintf("Pass: no significant slowdown over %g%% in %s.", gate.Threshold, phrase.Count(len(ps), "comparison"))
	}
}

func samplesNeeded(comparisons int) int {
	n := stats.FewestSamples
	for stats.SmallestP(n, n)*float64(comparisons) > stats.Alpha {
		n++
	}
	return n
}

// version gives that of a row's workload, whose name may have further parts.
func (g *Group) version(row string) string {
	workload, _, _ := strings.Cut(row, "/")
	return g.Versions[workload]
}
