package render

import "slices"

func (*textPage) gridColumns() int     { return 5 }
func (*markdownPage) gridColumns() int { return 5 }
func (*htmlPage) gridColumns() int     { return 10 }

// A grid is a table with any number of columns, which it deals out over as many
// tables as it takes. A row appears only in the tables where it has a cell, so
// a sparse grid stays as small as its data.
type grid struct {
	tables   []table
	position map[string]int
	latest   []gridRow // of each table
}

type gridRow struct {
	name  string
	start int // in the table's rows
}

func newGrid(corner string, columns []string, most int) *grid {
	g := &grid{position: map[string]int{}}
	for i, name := range columns {
		g.position[name] = i
	}
	// Six columns read better as three and three than as five and one.
	count := (len(columns) + most - 1) / most
	for part := range slices.Chunk(columns, (len(columns)+count-1)/count) {
		g.tables = append(g.tables, table{header: append([]string{corner}, part...), labels: 1})
	}
	g.latest = make([]gridRow, len(g.tables))
	return g
}

// set fills a cell of one or more lines. The cells of a row must be set together.
func (g *grid) set(row, column string, lines ...string) {
	width, position := len(g.tables[0].header)-1, g.position[column]
	t, latest := &g.tables[position/width], &g.latest[position/width]
	if len(t.rows) == 0 || latest.name != row {
		*latest = gridRow{row, len(t.rows)}
		first := slices.Repeat([]string{"-"}, len(t.header))
		first[0] = row
		t.rows = append(t.rows, first)
	}
	for i, text := range lines {
		if latest.start+i == len(t.rows) {
			t.rows = append(t.rows, make([]string, len(t.header)))
		}
		t.rows[latest.start+i][1+position%width] = text
	}
}

func (g *grid) show(p page) {
	for _, t := range g.tables {
		if len(t.rows) > 0 {
			p.table(t)
		}
	}
}
