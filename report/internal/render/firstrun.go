package render

import (
	"fmt"
	"strconv"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

func showFirstRanking(p page, g *analysis.Group) {
	r := g.FirstRanking
	if r == nil {
		return
	}
	p.heading(sectionLevel, "First runs beside warm runs: geometric mean over "+phrase.Count(len(r.Workloads), "workload"))
	t := table{labels: 2, header: []string{"#", "engine", "first run vs " + r.Baseline, "95% interval", "warm vs " + r.Baseline}}
	for _, place := range r.Places {
		row := []string{strconv.Itoa(place.Rank), place.Engine, "baseline", "", "-"}
		if place.Engine != r.Baseline {
			row[2], row[3] = meanRatio(g, place.VsBaseline, place.Engine, r.Baseline), "?"
		}
		if interval := place.VsBaseline.Interval; interval != nil {
			row[3] = phrase.Range(interval.Low, interval.High)
		}
		if warm := place.WarmVsBaseline; warm != nil && place.Engine == r.Baseline {
			row[4] = "baseline"
		} else if warm != nil {
			row[4] = meanRatio(g, *warm, place.Engine, r.Baseline)
		}
		t.rows = append(t.rows, row)
	}
	p.table(t)
	p.paragraph(append([]string{"A first run makes a machine and an engine, loads the program and runs it once. " +
		"A warm run repeats it when loading and translating are done."}, append(placementNotes(g, t), r.WeightNotes()...)...)...)
}

func showFirstRuns(p page, g *analysis.Group) {
	if len(g.FirstRun.Rows) == 0 {
		return
	}
	p.heading(sectionLevel, fmt.Sprintf("First runs: median time of %s", sampleCounts(g, g.FirstRun)))
	t := table{labels: 2, header: []string{"workload", "engine", "first run", "vs " + g.Baseline, "process", "host", "warm run"}}
	for _, row := range g.FirstRun.Rows {
		for _, cell := range row.Cells {
			ratio, warm := "", "-"
			if c := cell.Comparison; c != nil && c.Ratio != nil {
				ratio = markedRatio(*c.Ratio, c.Significant)
			}
			if twin := g.Programs.Row(row.Name).Cell(cell.Engine); twin != nil {
				warm = duration(twin.Median)
			}
			process := metric(cell, analysis.ProcessUnit, func(m stats.Median) string { return phrase.Duration(m.Value) })
			t.rows = append(t.rows, []string{row.Name, cell.Engine, duration(cell.Median), ratio, process, metric(cell, analysis.HostUnit, wholePercent), warm})
		}
	}
	p.table(t)
	p.paragraph("Process is the part of a first run that goes on starting and ending a process, and host is the share in host routines.")
}

func wholePercent(m stats.Median) string { return fmt.Sprintf("%.0f%%", m.Value) }

func firstRankingRecords(emit func(record), g *analysis.Group) {
	placeRecords(emit, "first-run-ranking", g.FirstRanking)
}

func firstRunRecords(emit func(record), g *analysis.Group) {
	tableRecords(emit, "first-run", g.FirstRun)
}
