package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/beetlelab/beetle/internal/chart"
	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// Charts are capped, because drawing is slow and a crowded chart says nothing.
const (
	marksPerChart    = 24
	chartsPerSection = 24
	chartsPerPage    = 200
)

// A figure is a chart that has yet to be drawn.
type figure struct {
	title, caption string
	draw           func() (svg string, err error)
}

func bar(label string, e stats.Estimate) chart.Bar {
	b := chart.Bar{Label: label, Value: e.Value, Low: math.NaN(), High: math.NaN()}
	if e.Interval != nil {
		b.Low, b.High = e.Interval.Low, e.Interval.High
	}
	return b
}

func byValue(a, b chart.Bar) int { return cmp.Compare(a.Value, b.Value) }

// capped gives the marks that fit on a chart, and a sentence if some do not.
func capped[Mark any](marks []Mark) ([]Mark, string) {
	if len(marks) <= marksPerChart {
		return marks, ""
	}
	return marks[:marksPerChart], fmt.Sprintf(" Only the first %d of %d are charted.", marksPerChart, len(marks))
}

func rankingFigure(g *analysis.Group) figure {
	var bars []chart.Bar
	for _, place := range g.Ranking.Places {
		bars = append(bars, bar(place.Engine, place.VsBaseline))
	}
	note, weights := "", ""
	if g.Ranking.Weights != nil {
		weights = ", half of its weight on the applications"
	}
	for _, peer := range g.Peers {
		// A mean over fewer workloads does not belong on the same scale.
		if peer.Workloads == len(g.Ranking.Workloads) {
			bars, note = append(bars, bar(peer.Name+" (peer)", *peer.VsBaseline)), " "+g.PeerNote
		}
	}
	if slices.ContainsFunc(g.Ranking.Places, func(p analysis.Place) bool { return p.VsBaselineInThisBuild || p.VsPreviousInThisBuild }) {
		note += " Small differences hold in this build: " + g.PlacementNote() + "."
	}
	for _, sentence := range g.TrainingNotes(true) {
		note += " " + sentence
	}
	slices.SortStableFunc(bars, byValue)
	bars, cut := capped(bars)
	return figure{
		"Time against " + g.Baseline,
		fmt.Sprintf("Geometric mean over %s on %s%s. Whiskers are 95%% intervals.%s%s", phrase.Count(len(g.Ranking.Workloads), "workload"), g.CPU(), weights, cut, note),
		func() (string, error) { return chart.Bars("time against "+g.Baseline+" (lower is faster)", bars, 1) },
	}
}

func costFigures(rows []analysis.Row, title func(row string) string) []figure {
	var figures []figure
	for _, row := range rows {
		var bars []chart.Bar
		for _, cell := range row.Cells {
			b := bar(cell.Engine, cell.Median.Estimate)
			if nearZero(cell.Median) {
				b.Caption = bareSlope(cell.Median)
			}
			bars = append(bars, b)
		}
		slices.SortStableFunc(bars, byValue)
		bars, caption := capped(bars)
		if len(row.Folded) > 0 {
			caption += " No dispatch in " + phrase.List(row.Folded) + "."
		}
		figures = append(figures, figure{title(row.Name), caption, func() (string, error) { return chart.Bars("ns, with 95% interval", bars, 0) }})
	}
	return figures
}

func sweepFigures(g *analysis.Group) []figure {
	var figures []figure
	for _, c := range g.Predictor {
		if len(c.Points) == 0 {
			continue
		}
		points, cut := capped(c.Points)
		series := []chart.Series{{Label: "periodic"}, {Label: "random"}}
		for _, p := range points {
			series[0].Points = append(series[0].Points, chart.Point{X: float64(p.Length), Y: p.Periodic.Value})
			series[1].Points = append(series[1].Points, chart.Point{X: float64(p.Length), Y: p.Random.Value})
		}
		figures = append(figures, figure{c.Engine, "Predictor gives up: " + c.Where() + "." + cut, func() (string, error) {
			return chart.Lines(chart.Axis{Label: "instructions in the sequence", Log: true}, chart.Axis{Label: "ns a dispatch"}, series)
		}})
	}
	return figures
}

func sizeFigures(g *analysis.Group) []figure {
	if g.Ranking == nil {
		return nil
	}
	sizes := map[string]float64{}
	for _, size := range g.Sizes() {
		sizes[size.Engine] = size.Value
	}
	var points []chart.Labelled
	for _, place := range g.Ranking.Places {
		if size, ok := sizes[place.Engine]; ok {
			points = append(points, chart.Labelled{Label: place.Engine, X: size, Y: place.VsBaseline.Value})
		}
	}
	points, cut := capped(points)
	return []figure{{"Speed against size", "Lower is faster, and left is smaller." + cut + " " + g.BaselineNote(), func() (string, error) {
		return chart.Scatter(chart.Axis{Label: "bytes per instruction translated"}, chart.Axis{Label: "time against " + g.Baseline}, points)
	}}}
}

// acrossFigures gives each engine a chart, with a bar for each group that has the first one's baseline.
func acrossFigures(r *analysis.Report, engines []string) []figure {
	baseline := r.Groups[0].Baseline
	byEngine := map[string][]chart.Bar{}
	for _, g := range r.Groups {
		if g.Ranking == nil || g.Baseline != baseline {
			continue
		}
		for _, place := range g.Ranking.Places {
			label := g.Label + ": " + cmp.Or(g.Setup.Host, g.CPU())
			byEngine[place.Engine] = append(byEngine[place.Engine], bar(label, place.VsBaseline))
		}
	}
	var figures []figure
	for _, engine := range engines {
		if bars, cut := capped(byEngine[engine]); engine != baseline && len(bars) > 0 {
			figures = append(figures, figure{engine, cut, func() (string, error) { return chart.Bars("time against "+baseline, bars, 1) }})
		}
	}
	return figures
}
