package chart

import (
	"fmt"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Point is one measurement in a Series.
type Point struct{ X, Y float64 }

// A Series is one line.
type Series struct {
	Label  string
	Points []Point
}

// Lines draws up to six series, each with its own dashes and marker, above a legend.
func Lines(x, y Axis, series []Series) (string, error) {
	if len(series) > len(palette) {
		return "", fmt.Errorf("%d series are too many for one chart", len(series))
	}
	p, drawn := newPlot(x, y), 0
	columns := [2]plot.Legend{plot.NewLegend(), plot.NewLegend()}
	for i, s := range series {
		var points plotter.XYs
		for _, point := range s.Points {
			if x.shows(point.X) && y.shows(point.Y) {
				points = append(points, plotter.XY(point))
			}
		}
		if len(points) == 0 {
			continue
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return "", err
		}
		line.LineStyle = draw.LineStyle{Color: palette[i], Width: 1.4, Dashes: plotutil.Dashes(i)}
		marks.GlyphStyle = draw.GlyphStyle{Color: palette[i], Radius: 3, Shape: plotutil.Shape(i)}
		p.Add(line, marks)
		columns[drawn%2].Add(shortened(s.Label), line, marks)
		drawn++
	}
	if drawn == 0 {
		return "", ErrNoData
	}
	x.fit(&p.X)
	y.fit(&p.Y)
	legendHeight := 6 + 15*vg.Length((drawn+1)/2)
	return render(plotHeight+legendHeight, func(area draw.Canvas) {
		p.Draw(draw.Crop(area, 0, 0, legendHeight, 0))
		for i, legend := range columns {
			legend.TextStyle.Font, legend.Left, legend.Top, legend.Padding = typeface, true, true, 3
			legend.Draw(draw.Crop(area, 12+vg.Length(i)*width/2.1, 0, 0, -plotHeight+2))
		}
	})
}
