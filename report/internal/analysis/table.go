package analysis

import (
	"cmp"
	"maps"
	"slices"

	"github.com/beetlelab/beetle/report/internal/results"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// Table is one benchmark, by case and engine. It may have gaps.
type Table struct {
	Unit    string   `json:"unit"`              // of each cell's median
	Engines []string `json:"engines,omitempty"` // the baseline, then the rest by name
	Rows    []Row    `json:"rows,omitempty"`    // by name
}

// Row is one workload or kernel.
type Row struct {
	Name  string `json:"name"`
	Cells []Cell `json:"cells"` // by engine name
}

// Cell is one engine on one workload or kernel.
type Cell struct {
	Engine string       `json:"engine"`
	Median stats.Median `json:"median"`
	// Comparison is nil for the baseline, and where the row lacks the baseline.
	Comparison *stats.Comparison       `json:"vs_baseline,omitempty"`
	Metrics    map[string]stats.Median `json:"metrics,omitempty"` // the other units
}

func newTable(source *results.Group, benchmark string) Table {
	t := Table{Unit: results.MainUnit[benchmark]}
	cells := map[string][]Cell{}
	for _, series := range source.Series {
		if series.Benchmark == benchmark && len(series.Values[t.Unit]) > 0 {
			cells[series.Case] = append(cells[series.Case], newCell(series, t.Unit))
			t.Engines = append(t.Engines, series.Engine)
		}
	}
	// Sorting makes the report independent of the order of interleaving.
	slices.Sort(t.Engines)
	t.Engines = slices.Compact(t.Engines)
	for _, name := range slices.Sorted(maps.Keys(cells)) {
		slices.SortFunc(cells[name], func(a, b Cell) int { return cmp.Compare(a.Engine, b.Engine) })
		t.Rows = append(t.Rows, Row{name, cells[name]})
	}
	return t
}

func newCell(series *results.Series, mainUnit string) Cell {
	cell := Cell{Engine: series.Engine, Median: stats.NewMedian(series.Values[mainUnit]), Metrics: map[string]stats.Median{}}
	for unit, values := range series.Values {
		if unit != mainUnit {
			cell.Metrics[unit] = stats.NewMedian(values)
		}
	}
	return cell
}

// Cell finds an engine's cell, or gives nil.
func (r Row) Cell(engine string) *Cell {
	i, found := slices.BinarySearchFunc(r.Cells, engine, func(c Cell, name string) int { return cmp.Compare(c.Engine, name) })
	if !found {
		return nil
	}
	return &r.Cells[i]
}

// coverage counts the rows in which each engine has a cell.
func coverage(rows []Row) map[string]int {
	count := map[string]int{}
	for _, row := range rows {
		for _, cell := range row.Cells {
			count[cell.Engine]++
		}
	}
	return count
}

// chooseBaseline gives the wanted engine, or else the one with the most rows.
func (t *Table) chooseBaseline(wanted string) string {
	count := coverage(t.Rows)
	if count[wanted] > 0 {
		return wanted
	}
	return slices.MaxFunc(t.Engines, func(a, b string) int { return cmp.Compare(count[a], count[b]) })
}

func (t *Table) compareWith(baseline string) {
	if i := slices.Index(t.Engines, baseline); i > 0 {
		t.Engines = slices.Insert(slices.Delete(t.Engines, i, i+1), 0, baseline)
	}
	for _, row := range t.Rows {
		base := row.Cell(baseline)
		for i := range row.Cells {
			if cell := &row.Cells[i]; base != nil && cell != base {
				comparison := cell.Median.Against(base.Median)
				cell.Comparison = &comparison
			}
		}
	}
}
