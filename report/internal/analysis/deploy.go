package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

// The units of the Deploy benchmark, beside its main one.
const (
	TranslateUnit = "translate-ns"
	ColdExtraUnit = "cold-extra-ns"
	SizeUnit      = "thread-B/instr"
)

// startMargin is how much more translation than the least still counts as the same.
const startMargin = 1.1

// Amount is one number about one engine.
type Amount struct {
	Engine string
	Value  float64
}

// Payback is the run length from which Engine, which starts later, is ahead of Over.
type Payback struct {
	Engine       string  `json:"engine"`
	Over         string  `json:"over"`
	Workload     string  `json:"workload"`
	ExtraNs      float64 `json:"extra_start_ns"`
	Instructions float64 `json:"instructions"`
	Ns           float64 `json:"ns"` // that Over takes for so many
}

// Sizes gives each engine's bytes of thread per instruction, the smallest first.
func (g *Group) Sizes() []Amount { return g.deployMeans(SizeUnit) }

// unknownFor lists the engines that give a unit on no workload.
func (g *Group) unknownFor(unit string) []string {
	return slices.DeleteFunc(slices.Clone(g.Deploy.Engines), func(engine string) bool {
		return slices.ContainsFunc(g.Deploy.Rows, func(row Row) bool {
			cell := row.Cell(engine)
			return cell != nil && cell.Metrics[unit].Samples > 0
		})
	})
}

// deployMeans averages a unit for the engines that give it, over the workloads
// where they all do. The least is first.
func (g *Group) deployMeans(unit string) []Amount {
	sums, rows := map[string]float64{}, 0.0
	reporting := len(g.Deploy.Engines) - len(g.unknownFor(unit))
	for _, row := range g.Deploy.Rows {
		cells := slices.DeleteFunc(slices.Clone(row.Cells), func(c Cell) bool { return c.Metrics[unit].Samples == 0 })
		if len(cells) < reporting {
			continue
		}
		rows++
		for _, cell := range cells {
			sums[cell.Engine] += cell.Metrics[unit].Value
		}
	}
	var means []Amount
	for engine, sum := range sums {
		means = append(means, Amount{engine, sum / rows})
	}
	slices.SortFunc(means, func(a, b Amount) int { return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.Engine, b.Engine)) })
	return means
}

// namingUnknown adds the engines that a choice by unit could not consider.
func (g *Group) namingUnknown(a Advice, unit, what string) Advice {
	if unknown := g.unknownFor(unit); len(a.Engines) > 0 && len(unknown) > 0 {
		a.Unknown = unknown
		a.Reason += fmt.Sprintf(" The choice leaves out %s, whose %s is unknown.", phrase.List(unknown), what)
	}
	return a
}

// adviseShortRuns takes the fastest of the engines that translate least, and
// works out when the fastest of all overtakes it.
func (g *Group) adviseShortRuns(places []Place) Advice {
	costs := g.deployMeans(TranslateUnit)
	if len(costs) == 0 {
		return Advice{Goal: ShortRuns, Reason: "Translation time was not measured on a workload that all engines share."}
	}
	cheap := map[string]bool{}
	for _, cost := range costs {
		cheap[cost.Engine] = cost.Value <= costs[0].Value*startMargin
	}
	candidates := slices.DeleteFunc(slices.Clone(places), func(p Place) bool { return !cheap[p.Engine] })
	a := g.fastestOf(ShortRuns, candidates)
	if len(candidates) == 0 {
		a.Reason = "The engines that translate least were not ranked on whole programs."
	}
	if len(a.Engines) == 0 {
		return a
	}
	kind := "translate nothing"
	if costs[0].Value > 0 {
		kind = "translate quickest (" + phrase.Duration(costs[0].Value) + ")"
	}
	a.Reason = "It is the fastest of the engines that " + kind + "."
	if len(a.Engines) > 1 {
		a.Reason = "They " + kind + ", and their speeds cannot be told apart."
	}
	short, long := candidates[0], places[0]
	if !g.BeyondNoise(short.mean.Over(long.mean)) {
		a.Reason += " No engine is measurably faster once warm, so more translation is not seen to pay back."
		return a
	}
	a.Payback = g.paybacks(short.Engine, long.Engine)
	if len(a.Payback) == 0 {
		a.Reason += fmt.Sprintf(" When %s overtakes is unknown: no workload shows both its cost and its gain.", long.Engine)
		return a
	}
	p := slices.MaxFunc(a.Payback, func(a, b Payback) int { return cmp.Compare(a.Instructions, b.Instructions) })
	a.Reason += fmt.Sprintf(" On %s, %s spends %s more on starting, which pays back after about %s instructions (a run of %s).",
		p.Workload, p.Engine, phrase.Duration(p.ExtraNs), phrase.Large(p.Instructions), phrase.Duration(p.Ns))
	return a
}

// paybacks covers each workload on which long costs more to start and clearly less to run.
func (g *Group) paybacks(short, long string) []Payback {
	var found []Payback
	for _, cold := range g.Deploy.Rows {
		warm := g.Programs.Row(cold.Name)
		cells := []*Cell{cold.Cell(short), cold.Cell(long), warm.Cell(short), warm.Cell(long)}
		if slices.Contains(cells, nil) {
			continue
		}
		extra := extraStartCost(cells[1], cells[0])
		slow, fast := cells[2].Metrics["ns/instr"], cells[3].Metrics["ns/instr"]
		if extra > 0 && fast.Value > 0 && slow.Value > fast.Value && fast.Against(slow).Significant {
			instructions := extra / (slow.Value - fast.Value)
			found = append(found, Payback{long, short, cold.Name, extra, instructions, instructions * slow.Value})
		}
	}
	return found
}

// extraStartCost is the difference in translation time, which is precise, unless
// the noisier differences between cold and warm runs clearly show more.
func extraStartCost(long, short *Cell) float64 {
	translate := long.Metrics[TranslateUnit].Value - short.Metrics[TranslateUnit].Value
	if slices.Contains(long.Unknown, TranslateUnit) || slices.Contains(short.Unknown, TranslateUnit) {
		translate = 0 // No difference is known, so only the cold runs can show one.
	}
	more, less := long.Metrics[ColdExtraUnit], short.Metrics[ColdExtraUnit]
	if more.Interval != nil && less.Interval != nil && more.Interval.Low-less.Interval.High > translate {
		return more.Value - less.Value
	}
	return translate
}
