package chart

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Bar is a value and its interval. An end that is NaN means no interval.
type Bar struct {
	Label            string
	Value, Low, High float64
	Caption          string // takes the place of the printed value, if set
}

// Bars draws rows from the top down, each with its value beside it, and a
// dashed line at reference unless that is 0.
func Bars(axis string, rows []Bar, reference float64) (string, error) {
	x := Axis{Label: axis}
	rows = slices.DeleteFunc(slices.Clone(rows), func(row Bar) bool { return !x.shows(row.Value) })
	if len(rows) == 0 {
		return "", ErrNoData
	}
	slices.Reverse(rows)
	longest := reference
	for _, row := range rows {
		longest = max(longest, row.Value)
	}
	var values plotter.Values
	var names []string
	var spans intervals
	var captions plotter.XYLabels
	for i, row := range rows {
		values, names = append(values, row.Value), append(names, shortened(row.Label))
		end := max(row.Value, 0)
		if x.shows(row.Low) && x.shows(row.High) {
			spans.XYs = append(spans.XYs, plotter.XY{X: row.Value, Y: float64(i)})
			spans.XErrors = append(spans.XErrors, struct{ Low, High float64 }{row.Value - row.Low, row.High - row.Value})
			end = max(end, row.High)
		}
		if end < reference && end > reference-longest/5 {
			end = reference // or the line would strike the caption through
		}
		captions.XYs = append(captions.XYs, plotter.XY{X: end, Y: float64(i)})
		captions.Labels = append(captions.Labels, cmp.Or(row.Caption, number(row.Value)))
	}

	p := newPlot(x, Axis{})
	bars, err := plotter.NewBarChart(values, 13)
	if err != nil {
		return "", err
	}
	bars.Horizontal, bars.Color, bars.LineStyle.Width = true, color.RGBA{0x8C, 0xC4, 0xE8, 0xFF}, 0
	p.Add(bars)
	top := float64(len(rows)) - 0.5
	if reference != 0 && x.shows(reference) {
		p.Add(&plotter.Line{
			XYs:       plotter.XYs{{X: reference, Y: -0.5}, {X: reference, Y: top}},
			LineStyle: draw.LineStyle{Color: color.Gray{Y: 0x90}, Width: 1, Dashes: []vg.Length{3, 3}},
		})
	}
	if err := spans.addTo(p); err != nil {
		return "", err
	}
	if err := addCaptions(p, captions); err != nil {
		return "", err
	}
	p.NominalY(names...)
	x.fit(&p.X)
	p.Y.Min, p.Y.Max = -0.5, top
	return render(56+20*vg.Length(len(rows)), p.Draw)
}

type intervals struct {
	plotter.XYs
	plotter.XErrors
}

func (spans intervals) addTo(p *plot.Plot) error {
	if len(spans.XYs) == 0 {
		return nil
	}
	whiskers, err := plotter.NewXErrorBars(spans)
	if err == nil {
		p.Add(whiskers)
	}
	return err
}

// addCaptions writes each label to the right of its point.
func addCaptions(p *plot.Plot, captions plotter.XYLabels) error {
	labels, err := plotter.NewLabels(captions)
	if err != nil {
		return err
	}
	labels.Offset.X = 6
	for i := range labels.TextStyle {
		labels.TextStyle[i].Font, labels.TextStyle[i].YAlign = typeface, -0.3
	}
	p.Add(labels)
	return nil
}
