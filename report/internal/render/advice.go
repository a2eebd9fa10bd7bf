package render

import (
	"cmp"
	"slices"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

func goalTitle(goal analysis.Goal) string {
	switch goal {
	case analysis.Fastest:
		return "Fastest on these workloads"
	case analysis.Portable:
		return "Fastest without executable memory"
	case analysis.ShortRuns:
		return "Best for short runs"
	case analysis.OneRun:
		return "Best for one run"
	case analysis.LongLived:
		return "Best for a long-lived process"
	default:
		return "Smallest"
	}
}

func choice(a analysis.Advice) string {
	text := goalTitle(a.Goal) + ": " + qualified(cmp.Or(phrase.List(a.Engines), "cannot say"), a.InThisBuild)
	if len(a.Unknown) > 0 {
		text += "; unknown for " + phrase.List(a.Unknown)
	}
	return text + "."
}

func showAdvice(p page, title string, g *analysis.Group) {
	p.heading(sectionLevel, title)
	for _, a := range g.AdviceForReaders() {
		p.item(choice(a), a.Reason)
	}
}

func adviceRecords(emit func(record), g *analysis.Group) {
	for _, a := range g.Advice {
		for _, engine := range a.Engines {
			emit(record{section: "advice", name: string(a.Goal), engine: engine, text: buildText(a.InThisBuild)})
		}
		emit(record{section: "advice", name: string(a.Goal), text: a.Reason})
		for _, p := range a.Payback {
			add := func(unit string, x float64) {
				emit(record{section: "payback", name: p.Workload, engine: p.Engine, unit: unit, estimate: number(x), text: "over " + p.Over})
			}
			add("extra-start-ns", p.ExtraNs)
			add("instructions", p.Instructions)
			add("ns", p.Ns)
		}
	}
}

func showMethod(p page, r *analysis.Report) {
	p.heading(groupLevel, "Method")
	p.item("Reading.", legend(r))
	if !slices.ContainsFunc(r.Groups, func(g *analysis.Group) bool { return !g.Setup.Foreign }) {
		p.item("Ranking.", "Each time is a median with a distribution-free interval. Engines are ranked by the geometric mean of their median times "+
			"over the workloads that all of them ran. One is called fastest only if it beats every other by more than the interval.")
		p.item("Limits.", "Intervals cover the noise between samples. They do not cover code placement, other workloads, "+
			"or a machine that changed speed while go test ran one benchmark after another.")
		return
	}
	p.item("Samples.", "beetle bench warms each engine up, then takes a fixed number of samples with the engines by turns, "+
		"and checks every result. A log of go test -bench is not interleaved.")
	p.item("Ranking.", "Each time or cost is a median with a distribution-free interval. Engines are ranked by a geometric mean over the workloads "+
		"that all of them ran. Where samples were taken by turns, it is of ratios within each round, without the highest and lowest fifth; "+
		"otherwise it is of median times. One is called fastest only if it beats every other by more than "+
		"the interval and, where a control was measured, the noise floor.")
	p.item("Costs.", "The cost of a dispatch or of a part is a slope or a difference between loops, so the loop's own cost drops out. "+
		"It is throughput, not latency. \"No dispatch\" means that the engine compiled the dispatch away.")
	p.item("Limits.", "Intervals cover the noise between samples, and code placement only if several linker layouts were measured, "+
		"or if both engines had their code moved between samples. "+
		"They do not cover other programs. Different hosts, CPUs, builds and workload versions are never pooled.")
}
