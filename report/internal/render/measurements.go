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

func showPrograms(p page, g *analysis.Group) {
	showTable(p, g.Programs, "Workloads: median time", "workload", g.Baseline, func(m stats.Median) string {
		seconds, _ := benchunit.Tidy(m.Value, g.Programs.Unit)
		return benchunit.Scale(seconds, benchunit.Decimal) + "s " + m.Spread()
	})
}

func showDispatch(p page, g *analysis.Group) {
	showTable(p, g.Dispatch, "One dispatch: median cost", "kernel", g.Baseline, func(m stats.Median) string {
		if !analysis.AboveNoise(m) {
			return phrase.Number(m.Value) + "ns (noise)"
		}
		return phrase.Number(m.Value) + "ns " + m.Spread()
	})
}

func showTable(p page, t analysis.Table, title, corner, baseline string, median func(stats.Median) string) {
	if len(t.Rows) == 0 {
		return
	}
	p.heading(sectionLevel, fmt.Sprintf("%s of %s, and ratio to %s", title, sampleCounts(t), baseline))
	cells := newGrid(corner, t.Engines)
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			lines := []string{median(cell.Median)}
			if cell.Comparison != nil {
				lines = append(lines, comparison(*cell.Comparison))
			}
			cells.set(row.Name, cell.Engine, lines...)
		}
	}
	cells.show(p)
}

func sampleCounts(t analysis.Table) string {
	fewest, most := math.MaxInt, 0
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			fewest, most = min(fewest, cell.Median.Samples), max(most, cell.Median.Samples)
		}
	}
	if fewest == most {
		return phrase.Count(most, "sample")
	}
	return fmt.Sprintf("%d to %d samples", fewest, most)
}

func comparison(c stats.Comparison) string {
	p := fmt.Sprintf("p=%.3f", c.P)
	if c.P < 0.001 {
		p = "p<0.001"
	}
	if c.Ratio == nil {
		return p
	}
	return markedRatio(*c.Ratio, c.Significant) + " " + p
}

func programRecords(emit func(record), g *analysis.Group) { tableRecords(emit, "program", g.Programs) }

func dispatchRecords(emit func(record), g *analysis.Group) {
	tableRecords(emit, "dispatch", g.Dispatch)
}

func tableRecords(emit func(record), section string, t analysis.Table) {
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			add := func(unit string, m stats.Median, c *stats.Comparison) {
				emit(record{section: section, name: row.Name, engine: cell.Engine, unit: unit, samples: m.Samples, estimate: &m.Estimate, comparison: c})
			}
			add(t.Unit, cell.Median, cell.Comparison)
			for _, unit := range slices.Sorted(maps.Keys(cell.Metrics)) {
				add(unit, cell.Metrics[unit], nil)
			}
		}
	}
}
