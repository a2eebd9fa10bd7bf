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
	// Folded lists the engines that removed the dispatch being measured. They have no cell.
	Folded []string `json:"no_dispatch,omitempty"`
}

// Cell is one engine on one workload or kernel.
type Cell struct {
	Engine string       `json:"engine"`
	Median stats.Median `json:"median"`
	// Comparison is nil for the baseline, and where the row lacks the baseline.
	Comparison *stats.Comparison       `json:"vs_baseline,omitempty"`
	Metrics    map[string]stats.Median `json:"metrics,omitempty"` // the other units
	// Unknown lists the units that only the engine could have reported, and did not.
	Unknown []string `json:"unknown,omitempty"`
}

func newTable(source *results.Group, benchmark string, keep func(engine string) bool) Table {
	t := Table{Unit: results.MainUnit(benchmark)}
	rows, drifts := map[string]Row{}, driftsOf(source, benchmark)
	for _, series := range source.Series {
		if series.Benchmark != benchmark || !keep(series.Engine) {
			continue
		}
		row := rows[series.Case]
		switch {
		case isFolded(series):
			row.Folded = append(row.Folded, series.Engine)
		case len(series.Values[t.Unit]) > 0:
			cell := newCell(source, series, t.Unit)
			if drifts != nil {
				cell.Median = cell.Median.InRounds(logsOf(series), drifts[series.Case])
			}
			row.Cells = append(row.Cells, cell)
		default:
			continue
		}
		rows[series.Case], t.Engines = row, append(t.Engines, series.Engine)
	}
	// Sorting makes the report independent of the order of interleaving.
	slices.Sort(t.Engines)
	t.Engines = slices.Compact(t.Engines)
	for _, name := range slices.Sorted(maps.Keys(rows)) {
		row := rows[name]
		row.Name = name
		slices.Sort(row.Folded)
		slices.SortFunc(row.Cells, func(a, b Cell) int { return cmp.Compare(a.Engine, b.Engine) })
		t.Rows = append(t.Rows, row)
	}
	return t
}

func isFolded(series *results.Series) bool {
	hasSlope := series.Benchmark == results.Dispatch || series.Benchmark == results.Anatomy || series.Benchmark == results.Sweep
	return hasSlope && slices.ContainsFunc(series.Values[results.Folded], func(s results.Sample) bool { return s.Value != 0 })
}

func newCell(source *results.Group, series *results.Series, mainUnit string) Cell {
	cell := Cell{Engine: series.Engine, Metrics: map[string]stats.Median{}}
	// The linker does not move a peer's code.
	_, peer := source.Peers[series.Engine]
	for unit, samples := range series.Values {
		cell.Metrics[unit] = summarise(samples, source.Layouts() > 1 && !peer)
	}
	cell.Median = cell.Metrics[mainUnit]
	delete(cell.Metrics, mainUnit)
	if series.Benchmark == results.Deploy {
		cell.Unknown = slices.DeleteFunc([]string{SizeUnit, TranslateUnit}, func(unit string) bool { return cell.Metrics[unit].Samples > 0 })
	}
	return cell
}

func summarise(samples []results.Sample, byLayout bool) stats.Median {
	values := map[int][]float64{}
	for _, s := range samples {
		if !byLayout {
			s.Layout = 0
		}
		values[s.Layout] = append(values[s.Layout], s.Value)
	}
	if byLayout {
		return stats.NewLayoutMedian(values)
	}
	return stats.NewMedian(values[0])
}

// Row finds a row by name, or gives an empty one.
func (t *Table) Row(name string) Row {
	if i, found := slices.BinarySearchFunc(t.Rows, name, func(r Row, name string) int { return cmp.Compare(r.Name, name) }); found {
		return t.Rows[i]
	}
	return Row{}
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

// chooseBaseline gives the wanted engine, or else the one with the most
// rows. A peer is chosen only if there is nothing else.
func (t *Table) chooseBaseline(wanted string, peers map[string]string) string {
	if slices.Contains(t.Engines, wanted) {
		return wanted
	}
	count := coverage(t.Rows)
	for peer := range peers {
		count[peer] = 0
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
