package render

import (
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

func showDeploy(p page, g *analysis.Group) {
	if len(g.Deploy.Rows) == 0 {
		return
	}
	p.heading(sectionLevel, "Start-up and size: median of "+sampleCounts(g, g.Deploy))
	p.figures(func() []figure { return sizeFigures(g) })
	showList(p, g.Deploy, []string{"first result", "translating", "cold less warm", "bytes/instr"}, func(cell analysis.Cell) []string {
		return []string{
			duration(cell.Median), metric(cell, analysis.TranslateUnit, extraTime(duration)),
			metric(cell, analysis.ColdExtraUnit, extraTime(timeDifference)), metric(cell, analysis.SizeUnit, suffixed("")),
		}
	})
	p.paragraph("The first result is timed from a new machine and engine. Cold less warm is what the first run costs beyond a later one. " +
		"Bytes are of thread or machine code, per instruction translated.")
}

func extraTime(format func(stats.Median) string) func(stats.Median) string {
	return func(m stats.Median) string {
		switch {
		case m.Value == 0:
			return "0"
		case !analysis.AboveNoise(m):
			return "(noise)"
		}
		return format(m)
	}
}

func timeDifference(m stats.Median) string {
	compact := func(ns float64) string { return strings.ReplaceAll(phrase.Duration(ns), " ", "") }
	return compact(m.Value) + " " + margin(m, compact)
}

func showParallel(p page, g *analysis.Group) {
	if len(g.Parallel.Rows) == 0 {
		return
	}
	p.heading(sectionLevel, "One machine on every core: median of "+sampleCounts(g, g.Parallel)+" (higher is better)")
	showList(p, g.Parallel, []string{"instructions a second", "over one machine"}, func(cell analysis.Cell) []string {
		return []string{
			phrase.Large(cell.Median.Value) + " " + cell.Median.Spread(),
			metric(cell, "scaling", func(m stats.Median) string { return phrase.Ratio(m.Value) + " " + m.Spread() }),
		}
	})
}

// showList gives each cell a row.
func showList(p page, t analysis.Table, columns []string, texts func(analysis.Cell) []string) {
	list := table{labels: 2, header: append([]string{"workload", "engine"}, columns...)}
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			list.rows = append(list.rows, append([]string{row.Name, cell.Engine}, texts(cell)...))
		}
	}
	p.table(list)
}

func deployRecords(emit func(record), g *analysis.Group) { tableRecords(emit, "deploy", g.Deploy) }

func parallelRecords(emit func(record), g *analysis.Group) {
	tableRecords(emit, "parallel", g.Parallel)
}
