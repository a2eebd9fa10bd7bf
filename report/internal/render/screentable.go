package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter/pkg/twwidth"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

const (
	groupsOnScreen = 4
	widestCell     = 24
	shortestBar    = 10
	longestBar     = 30
)

// The columns of the table of one group.
const (
	nameColumn = iota
	nextColumn
	cyclesColumn
	missColumn
	timeColumn
	intervalColumn
	aboveColumn
	firstColumn
	screenColumns
)

// A screenRow is a line of a table, or a line of text between its parts.
type screenRow struct {
	cells []string
	bar   float64
	after string // stands in for the bar
	text  string
}

// showEngines reports whether there was anything to show.
func (s *screen) showEngines(g *analysis.Group) bool {
	dispatching, removing := g.Families()
	if len(dispatching.Members)+len(removing.Members) == 0 {
		return false
	}
	header := []string{"", "NEXT, ns", "cycles", "a miss adds", "vs " + g.Baseline, "", "vs above", "first run"}
	if r := g.FirstRanking; r != nil && r.Baseline != g.Baseline {
		header[firstColumn] += " vs " + r.Baseline
	}
	var rows []screenRow
	add := func(title, verdict string, part []screenRow) {
		if len(part) == 0 {
			return
		}
		if verdict != "" {
			title += ": " + verdict
		}
		rows = append(rows, screenRow{}, screenRow{text: title})
		if len(rows) == 2 {
			rows = append(rows, screenRow{cells: header})
		}
		rows = append(rows, s.firstOf(part)...)
	}
	title := "Engines that dispatch"
	if len(removing.Members)+len(g.Anatomy.Rows)+len(g.Dispatch.Rows) == 0 {
		title = "Engines" // They may be anybody's.
	}
	add(title, dispatching.Verdict, memberRows(g, dispatching))
	add("Engines that remove dispatch", removing.Verdict, memberRows(g, removing))
	add("Other Forth systems, with start-up subtracted", "", peerRows(g))
	widths := s.draw(rows, []int{firstColumn, cyclesColumn, aboveColumn, missColumn})
	s.cycles = s.cycles || widths[cyclesColumn] > 0
	return true
}

func (s *screen) firstOf(rows []screenRow) []screenRow {
	if more := len(rows) - s.rows; more > 1 {
		return append(rows[:s.rows], screenRow{text: fmt.Sprintf("and %d more in the full report", more)})
	}
	return rows
}

func memberRows(g *analysis.Group, f analysis.Family) (rows []screenRow) {
	for i, m := range f.Members {
		row := screenRow{cells: make([]string, screenColumns)}
		row.cells[nameColumn] = m.Engine
		if m.Predicted != nil {
			row.cells[nextColumn] = bareSlope(m.Predicted.Median)
			for _, unit := range []string{"cycles/part", "cycles/dispatch"} {
				if cycles, ok := m.Predicted.Metrics[unit]; ok {
					row.cells[cyclesColumn] = fmt.Sprintf("%.1f", cycles.Value)
				}
			}
		}
		if m.Miss != nil {
			row.cells[missColumn] = bareSlope(m.Miss.Median)
		}
		if m.Warm != nil {
			row.setTime(g, m.Engine, m.Warm.VsBaseline)
		}
		if m.VsAbove != nil {
			row.cells[aboveColumn] = meanRatio(g, *m.VsAbove, m.Engine, f.Members[i-1].Engine)
		}
		if m.First != nil {
			row.cells[firstColumn] = "baseline"
			if base := g.FirstRanking.Baseline; m.Engine != base {
				row.cells[firstColumn] = meanRatio(g, m.First.VsBaseline, m.Engine, base) + " " + spread(m.First.VsBaseline)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func spread(e stats.Estimate) string {
	if e.Interval == nil {
		return "±?"
	}
	return fmt.Sprintf("±%.0f%%", math.Ceil(100*(e.Interval.High/e.Value-1)))
}

func (row *screenRow) setTime(g *analysis.Group, engine string, ratio stats.Estimate) {
	row.bar, row.cells[timeColumn] = ratio.Value, "baseline"
	if engine == g.Baseline {
		return
	}
	row.cells[timeColumn], row.cells[intervalColumn] = meanRatio(g, ratio, engine, g.Baseline), spread(ratio)
}

func peerRows(g *analysis.Group) (rows []screenRow) {
	peers := slices.DeleteFunc(slices.Clone(g.Peers), func(p analysis.Peer) bool { return p.Workloads == 0 })
	slices.SortStableFunc(peers, func(a, b analysis.Peer) int { return cmp.Compare(a.VsBaseline.Value, b.VsBaseline.Value) })
	for _, peer := range peers {
		row := screenRow{cells: make([]string, screenColumns)}
		row.cells[nameColumn] = peer.Name
		row.setTime(g, peer.Name, *peer.VsBaseline)
		// A mean over fewer workloads does not belong on the same scale.
		if all := len(g.Ranking.Workloads); peer.Workloads < all {
			row.bar, row.after = 0, fmt.Sprintf("on %d of %d", peer.Workloads, all)
		}
		rows = append(rows, row)
	}
	return rows
}

// showSideBySide gives each group a column, with no room for intervals or bars.
func (s *screen) showSideBySide(groups []*analysis.Group) {
	header := []string{""}
	var parts [2][]screenRow
	type position struct{ part, row int }
	positions := map[string]position{}
	for column, g := range groups {
		s.say(strings.TrimSpace(g.Label + ": " + machine(g) + ". " + noiseFloor(g)))
		header = append(header, g.Label+" vs "+g.Baseline)
		dispatching, removing := g.Families()
		for part, f := range []analysis.Family{dispatching, removing} {
			for _, m := range f.Members {
				at, ok := positions[m.Engine]
				if !ok {
					at = position{part, len(parts[part])}
					positions[m.Engine] = at
					cells := append([]string{m.Engine}, slices.Repeat([]string{"-"}, len(groups))...)
					parts[part] = append(parts[part], screenRow{cells: cells})
				}
				parts[at.part][at.row].cells[1+column] = cmp.Or(briefly(g, m), "-")
			}
		}
	}
	rows := []screenRow{{}, {text: "NEXT in ns, + what a miss adds, and time on programs. The full report has the intervals."}, {cells: header}}
	rows = append(rows, s.firstOf(parts[0])...)
	if len(parts[1]) > 0 {
		rows = append(append(rows, screenRow{text: "Engines that remove dispatch"}), s.firstOf(parts[1])...)
	}
	s.draw(rows, nil)
}

func briefly(g *analysis.Group, m analysis.Member) string {
	var figures []string
	add := func(cell *analysis.Cell, format string) {
		if cell != nil && nearZero(cell.Median) {
			figures = append(figures, "~0")
		} else if cell != nil {
			figures = append(figures, fmt.Sprintf(format, cell.Median.Value))
		}
	}
	add(m.Predicted, "%.1f")
	add(m.Miss, "%+.0f")
	if m.Warm != nil {
		figures = append(figures, fmt.Sprintf("%8s", placeRatio(g, *m.Warm)))
	}
	return strings.Join(figures, " ")
}

// draw aligns the rows, the first of which with cells is the header. It leaves out empty
// columns, and as many of the spare ones as it takes to fit. All bars share a scale.
// A column that it left out has the width 0.
func (s *screen) draw(rows []screenRow, spare []int) (widths []int) {
	header := slices.IndexFunc(rows, func(row screenRow) bool { return row.cells != nil })
	widths, longest := make([]int, len(rows[header].cells)), 0.0
	for at, row := range slices.Backward(rows[header:]) {
		longest = max(longest, row.bar)
		for i, cell := range row.cells {
			row.cells[i] = shorten(phrase.Printable(cell), widestCell)
			if widths[i] > 0 || at > 0 { // A heading alone keeps no column.
				widths[i] = max(widths[i], twwidth.Width(row.cells[i]))
			}
		}
	}
	room := func() int {
		left := pageWidth
		for _, width := range widths {
			if width > 0 {
				left -= width + len(columnGap)
			}
		}
		return left
	}
	for ; len(spare) > 0 && room() < shortestBar; spare = spare[1:] {
		widths[spare[0]] = 0
	}
	for room() < 0 {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	for _, row := range rows {
		switch {
		case row.text != "":
			s.say(row.text)
		case row.cells == nil:
			s.gap()
		default:
			line := s.align(row.cells, widths) + shorten(row.after, room())
			if row.bar > 0 {
				line += blocks(row.bar / longest * float64(min(room(), longestBar)))
			}
			s.lines = append(s.lines, strings.TrimRight(line, " "))
		}
	}
	return widths
}

func (s *screen) align(cells []string, widths []int) string {
	var line strings.Builder
	for i, cell := range cells {
		if widths[i] == 0 {
			continue
		}
		cell = shorten(cell, widths[i])
		padding := strings.Repeat(" ", widths[i]-twwidth.Width(cell))
		if i == nameColumn {
			line.WriteString(cell + padding + columnGap)
			continue
		}
		line.WriteString(padding + cell + columnGap)
		s.noisy = s.noisy || strings.Contains(cell, "~")
		s.inThisBuild = s.inThisBuild || strings.Contains(cell, analysis.ThisBuildMark)
	}
	return line.String()
}

// shorten cuts the middle out of a text, since names tend to differ at one end.
func shorten(text string, width int) string {
	if twwidth.Width(text) <= width {
		return text
	}
	runes := []rune(text)
	for keep := min(len(runes), width) - 1; keep > 0; keep-- {
		if short := string(runes[:keep-keep/2]) + "…" + string(runes[len(runes)-keep/2:]); twwidth.Width(short) <= width {
			return short
		}
	}
	return ""
}

// blocks draws a bar to an eighth of a column.
func blocks(columns float64) string {
	if !(columns > 0) {
		return ""
	}
	eighths := max(1, int(math.Round(8*columns)))
	return strings.Repeat("█", eighths/8) + []string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}
