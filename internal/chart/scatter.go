package chart

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Labelled is a point with a name.
type Labelled struct {
	Label string
	X, Y  float64
}

// Scatter draws points, each joined to its name.
func Scatter(x, y Axis, points []Labelled) (string, error) {
	points = slices.DeleteFunc(slices.Clone(points), func(p Labelled) bool { return !x.shows(p.X) || !y.shows(p.Y) })
	if len(points) == 0 {
		return "", ErrNoData
	}
	slices.SortStableFunc(points, func(a, b Labelled) int { return cmp.Compare(a.Y, b.Y) })
	dots := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: palette[0], Radius: 3.5, Shape: draw.CircleGlyph{}}}
	style := text.Style{Color: ink, Font: typeface, Handler: plot.DefaultTextHandler, YAlign: -0.3}
	var margin vg.Length
	for _, point := range points {
		dots.XYs = append(dots.XYs, plotter.XY{X: point.X, Y: point.Y})
		margin = max(margin, style.Width(shortened(point.Label))+leaderLength)
	}
	p := newPlot(x, y)
	p.Add(nameColumn{points, style}, dots)
	x.fit(&p.X)
	y.fit(&p.Y)
	// Two lines a name keep the names near their points.
	return render(max(plotHeight, 70+2*lineHeight*vg.Length(len(points))), func(area draw.Canvas) {
		p.Draw(draw.Crop(area, 0, -margin, 0, 0))
	})
}

const lineHeight, leaderLength vg.Length = 13, 12

// A nameColumn writes names in the right margin, where points that nearly
// coincide cannot make them overlap. The points are in rising order.
type nameColumn struct {
	points []Labelled
	style  text.Style
}

func (n nameColumn) Plot(area draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&area)
	leader := draw.LineStyle{Color: color.Gray{Y: 0x90}, Width: 0.5}
	floor := area.Min.Y
	for i, point := range n.points {
		ceiling := area.Max.Y - lineHeight*vg.Length(len(n.points)-1-i) - lineHeight/2
		at := vg.Point{X: area.Max.X + leaderLength, Y: min(max(toY(point.Y), floor), ceiling)}
		area.StrokeLine2(leader, toX(point.X), toY(point.Y), at.X-2, at.Y)
		area.FillText(n.style, at, shortened(point.Label))
		floor = at.Y + lineHeight
	}
}
