package render

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"golang.org/x/perf/benchunit"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

const noDispatch = "no dispatch"

func showPrograms(p page, g *analysis.Group) {
	if len(g.Programs.Rows) == 0 {
		return
	}
	ratio := "ratio"
	if g.Setup.Paired() {
		ratio = "round-by-round ratio"
	}
	p.heading(sectionLevel, fmt.Sprintf("Workloads: median time of %s, and %s to %s", sampleCounts(g, g.Programs), ratio, g.Baseline))
	showCells(p, g.Programs, "workload", func(cell analysis.Cell) []string {
		lines := withComparison(cell, duration(cell.Median))
		if share := cell.Metrics[analysis.HostUnit]; share.Value >= 1 {
			lines = append(lines, wholePercent(share)+" in host")
		}
		return lines
	})
	if g.PeerNote != "" {
		p.paragraph(g.PeerNote)
	}
	if !hasUnit(g.Programs, missesUnit) {
		return
	}
	p.appendix("Processor instructions and branch misses per Beetle instruction", func() {
		showCells(p, g.Programs, "workload", func(cell analysis.Cell) []string {
			return []string{metric(cell, "cpu-instrs/instr", suffixed(" instrs")), metric(cell, missesUnit, suffixed(" misses"))}
		})
	})
}

const missesUnit = "branch-misses/instr"

func showDispatch(p page, g *analysis.Group) {
	if len(g.Dispatch.Rows) == 0 {
		return
	}
	p.heading(sectionLevel, fmt.Sprintf("One dispatch: median cost of %s, and ratio to %s", sampleCounts(g, g.Dispatch), g.Baseline))
	p.figures(func() []figure { return costFigures(g.Dispatch.Rows, kernelTitle) })
	showCells(p, g.Dispatch, "kernel", func(cell analysis.Cell) []string {
		return withComparison(cell, slopeLines(cell)...)
	})
	if hasUnit(g.Dispatch, "cycles/dispatch") {
		p.paragraph(cycleSource(g))
	}
}

func kernelTitle(name string) string { return "The " + name + " kernel" }

func slopeLines(cell analysis.Cell) []string {
	lines := []string{slope(cell.Median, "ns")}
	if cycles, ok := cell.Metrics["cycles/dispatch"]; ok {
		lines = append(lines, cost(cycles)+" CPU cycles")
	}
	return lines
}

func cycleSource(g *analysis.Group) string {
	switch g.Setup.CycleSource {
	case "counters":
		return "Processor cycles come from hardware counters."
	case "calibrated":
		return "Processor cycles are estimates: time multiplied by a clock rate calibrated on a chain of dependent operations."
	}
	return "The results do not say where their processor cycles come from."
}

func duration(m stats.Median) string {
	return benchunit.Scale(m.Value/1e9, benchunit.Decimal) + "s " + m.Spread()
}

func slope(m stats.Median, unit string) string {
	if nearZero(m) {
		return cost(m) + unit + " (noise)"
	}
	return cost(m) + unit + " " + margin(m, phrase.Number)
}

// margin gives the uncertainty of a difference that is clear of zero. From ±100% it
// spells the interval out, because the percentage would seem to take zero in.
func margin(m stats.Median, number func(float64) string) string {
	if i := m.Interval; i != nil && max(i.High-m.Value, m.Value-i.Low) >= math.Abs(m.Value) {
		return "(" + number(i.Low) + " to " + number(i.High) + ")"
	}
	return m.Spread()
}

// nearZero tells whether a slope is neither clearly above zero nor clearly below.
func nearZero(m stats.Median) bool { return !analysis.AboveNoise(m) && !m.Excludes(0) }

// cost spends no digits on noise.
func cost(m stats.Median) string {
	if nearZero(m) {
		return phrase.Cost(m.Value)
	}
	return phrase.Number(m.Value)
}

func suffixed(unit string) func(stats.Median) string {
	return func(m stats.Median) string { return phrase.Number(m.Value) + unit }
}

func metric(cell analysis.Cell, unit string, format func(stats.Median) string) string {
	if m, ok := cell.Metrics[unit]; ok {
		return format(m)
	}
	if slices.Contains(cell.Unknown, unit) {
		return "unknown"
	}
	return "-"
}

func hasUnit(t analysis.Table, unit string) bool {
	return slices.ContainsFunc(t.Rows, func(row analysis.Row) bool {
		return slices.ContainsFunc(row.Cells, func(cell analysis.Cell) bool { return cell.Metrics[unit].Samples > 0 })
	})
}

func withComparison(cell analysis.Cell, lines ...string) []string {
	if cell.Comparison != nil {
		lines = append(lines, comparison(*cell.Comparison))
	}
	return lines
}

// showCells gives each engine a column.
func showCells(p page, t analysis.Table, corner string, lines func(analysis.Cell) []string) {
	cells := newGrid(corner, t.Engines, p.gridColumns())
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			cells.set(row.Name, cell.Engine, lines(cell)...)
		}
		for _, engine := range row.Folded {
			cells.set(row.Name, engine, noDispatch)
		}
	}
	cells.show(p)
}

func sampleCounts(g *analysis.Group, t analysis.Table) string {
	if g.Layouts > 0 {
		return phrase.Count(g.Layouts, "layout")
	}
	fewest, most := math.MaxInt, 0
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			fewest, most = min(fewest, cell.Median.Samples), max(most, cell.Median.Samples)
		}
	}
	if fewest >= most {
		return phrase.Count(most, "sample")
	}
	return fmt.Sprintf("%d to %d samples", fewest, most)
}

func pValue(p float64) string {
	if p < 0.001 {
		return "p<0.001"
	}
	return fmt.Sprintf("p=%.3f", p)
}

func comparison(c stats.Comparison) string {
	p := pValue(c.P)
	if c.Ratio == nil {
		return p
	}
	return markedRatio(*c.Ratio, c.Significant) + " " + p
}

func programRecords(emit func(record), g *analysis.Group) {
	tableRecords(emit, "program", g.Programs)
	tableRecords(emit, "control", g.Control)
}

func dispatchRecords(emit func(record), g *analysis.Group) {
	tableRecords(emit, "dispatch", g.Dispatch)
}

func tableRecords(emit func(record), section string, t analysis.Table) {
	for _, row := range t.Rows {
		for _, engine := range row.Folded {
			emit(record{section: section, name: row.Name, engine: engine, text: noDispatch})
		}
		for _, cell := range row.Cells {
			add := func(unit string, m stats.Median, c *stats.Comparison) {
				emit(record{section: section, name: row.Name, engine: cell.Engine, unit: unit, samples: m.Samples, estimate: &m.Estimate, comparison: c})
			}
			add(t.Unit, cell.Median, cell.Comparison)
			for _, unit := range slices.Sorted(maps.Keys(cell.Metrics)) {
				add(unit, cell.Metrics[unit], nil)
			}
			for _, unit := range cell.Unknown {
				emit(record{section: section, name: row.Name, engine: cell.Engine, unit: unit, text: "unknown"})
			}
		}
	}
}
