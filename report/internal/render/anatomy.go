package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

type part struct{ name, meaning string }

// parts are in the order in which they are shown.
var parts = []part{
	{"dispatch", "one predicted dispatch"},
	{"mispredict", "what a misprediction adds"},
	{"fetch", "fetching a cell of instructions"},
	{"call", "a call and its return"},
	{"branch", "a taken branch"},
	{"check", "checking one address"},
}

// partOrder puts parts that it does not know last.
func partOrder(name string) int {
	if i := slices.IndexFunc(parts, func(p part) bool { return p.name == name }); i >= 0 {
		return i
	}
	return len(parts)
}

func partTitle(name string) string {
	if i := partOrder(name); i < len(parts) {
		return name + " (" + parts[i].meaning + ")"
	}
	return name
}

func showAnatomy(p page, g *analysis.Group) {
	t := g.Anatomy
	if len(t.Rows) == 0 {
		return
	}
	rows := slices.SortedStableFunc(slices.Values(t.Rows), func(a, b analysis.Row) int { return cmp.Compare(partOrder(a.Name), partOrder(b.Name)) })
	p.heading(sectionLevel, "NEXT taken apart: median cost of "+sampleCounts(g, t))
	p.figures(func() []figure { return costFigures(rows, partTitle) })
	showParts(p, t.Engines, rows, "in ns", func(cell analysis.Cell) string { return bareSlope(cell.Median) })
	var meanings []string
	for _, row := range rows[:min(len(rows), len(parts))] {
		meanings = append(meanings, partTitle(row.Name))
	}
	notes := []string{"The parts are " + phrase.List(meanings) + ". ~ marks a cost that noise could explain."}
	if slices.ContainsFunc(rows, hasNegativeCost) {
		notes = append(notes, "A negative cost means that the loop with more of that part ran faster: some other effect outweighs the part.")
	}
	if hasUnit(t, "cycles/part") {
		showParts(p, t.Engines, rows, "in processor cycles", func(cell analysis.Cell) string { return metric(cell, "cycles/part", bareSlope) })
		notes = append(notes, cycleSource(g))
	}
	p.paragraph(notes...)
}

func bareSlope(m stats.Median) string {
	if nearZero(m) {
		return "~" + cost(m)
	}
	return slope(m, "")
}

func hasNegativeCost(row analysis.Row) bool {
	return slices.ContainsFunc(row.Cells, func(c analysis.Cell) bool { return c.Median.Value < 0 && !nearZero(c.Median) })
}

// showParts gives each engine a row.
func showParts(p page, engines []string, rows []analysis.Row, corner string, text func(analysis.Cell) string) {
	type entry struct{ part, text string }
	var names []string
	entries := map[string][]entry{}
	for _, row := range rows {
		names = append(names, row.Name)
		for _, cell := range row.Cells {
			entries[cell.Engine] = append(entries[cell.Engine], entry{row.Name, text(cell)})
		}
		for _, engine := range row.Folded {
			entries[engine] = append(entries[engine], entry{row.Name, noDispatch})
		}
	}
	cells := newGrid(corner, names, len(parts))
	for _, engine := range engines {
		for _, e := range entries[engine] {
			// An interval that is spelt out goes below its value, to keep the column narrow.
			cells.set(engine, e.part, strings.Split(strings.Replace(e.text, " (", "\n(", 1), "\n")...)
		}
	}
	cells.show(p)
}

func anatomyRecords(emit func(record), g *analysis.Group) { tableRecords(emit, "anatomy", g.Anatomy) }

func showSweep(p page, g *analysis.Group) {
	if len(g.Predictor) == 0 {
		return
	}
	p.heading(sectionLevel, "Branch predictor: how long a random sequence of instructions it learns, in ns a dispatch")
	p.figures(func() []figure { return sweepFigures(g) })
	t := table{labels: 2, header: []string{"engine", "gives up", "shortest random", "longest random", "from predictor", "from caches"}}
	for _, c := range g.Predictor {
		row := []string{c.Engine, c.Where(), "-", "-", "-", "-"}
		if n := len(c.Points); n > 0 {
			copy(row[2:], []string{bareSlope(c.Points[0].Random), bareSlope(c.Points[n-1].Random), phrase.Cost(c.Misprediction), phrase.Cost(c.Cache)})
		}
		t.rows = append(t.rows, row)
	}
	p.table(t)
	p.paragraph("A periodic sequence of the same length fills the caches as much, but is easy to predict. " +
		"At the longest length, what random order costs beyond it comes from the predictor; its own rise comes from the caches.")
	p.appendix("Every length of the sweep", func() {
		byLength := g.Sweep
		byLength.Rows = slices.SortedStableFunc(slices.Values(g.Sweep.Rows), func(a, b analysis.Row) int {
			orderA, lengthA := analysis.SweepCase(a.Name)
			orderB, lengthB := analysis.SweepCase(b.Name)
			return cmp.Or(cmp.Compare(orderA, orderB), cmp.Compare(lengthA, lengthB))
		})
		for i, row := range byLength.Rows {
			if order, length := analysis.SweepCase(row.Name); length > 0 {
				byLength.Rows[i].Name = fmt.Sprint(order, " ", length)
			}
		}
		showCells(p, byLength, "sequence", slopeLines)
	})
}

func sweepRecords(emit func(record), g *analysis.Group) {
	for _, c := range g.Predictor {
		add := func(unit string, x float64) {
			emit(record{section: "predictor", engine: c.Engine, unit: unit, estimate: number(x)})
		}
		emit(record{section: "predictor", engine: c.Engine, name: string(c.Finding), text: c.Where()})
		if c.Limit > 0 {
			add("gives-up-at", float64(c.Limit))
		}
		if c.Holds > 0 {
			add("holds-at", float64(c.Holds))
		}
		if len(c.Points) > 0 {
			add("misprediction-ns", c.Misprediction)
			add("cache-ns", c.Cache)
		}
	}
	tableRecords(emit, "sweep", g.Sweep)
}
