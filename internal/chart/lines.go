package chart

import (
	"fmt"
	"slices"
)

// A Series is one line.
type Series struct {
	Label  string
	Points []Point
}

const circle = "m-3,0a3,3 0 1 0 6,0a3,3 0 1 0-6,0"

// The colours are Okabe and Ito's, which stay distinct with common colour blindness.
var styles = [...]struct{ colour, dashes, marker string }{
	{"#0072b2", "", circle},
	{"#d55e00", "6 2", "m-2.7,-2.7h5.4v5.4h-5.4z"},
	{"#009e73", "2 2", "m0,-3.5l3.2,5.7h-6.4z"},
	{"#cc79a7", "1 2", "m-3,-3l6,6m0,-6l-6,6"},
	{"#e69f00", "6 2 1 2", "m-3.5,0h7m-3.5,-3.5v7"},
	{ink, "10 3", "m0,-3.5l3.5,3.5l-3.5,3.5l-3.5,-3.5z"},
}

// Lines draws up to six series, each with its own dashes and marker, above a legend.
func Lines(x, y Axis, series []Series) (string, error) {
	if len(series) > len(styles) {
		return "", fmt.Errorf("%d series are too many for one chart", len(series))
	}
	shown := make([][]Point, len(series))
	for i, s := range series {
		shown[i] = slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool { return !x.shows(p.X) || !y.shows(p.Y) })
	}
	all := slices.Concat(shown...)
	if len(all) == 0 {
		return "", ErrNoData
	}
	var c canvas
	area := c.plane(x, y, all, plotHeight, 0)
	const legendRow = lineHeight + 2
	drawn := 0
	for i, points := range shown {
		if len(points) == 0 {
			continue
		}
		for j, point := range points {
			points[j] = area.at(point)
		}
		style := styles[i]
		stroke := pen{style.colour, 1.4, style.dashes}
		key := Point{float64(edge + 10 + drawn%2*width/2), float64(plotHeight + edge + drawn/2*legendRow)}
		c.line(stroke, points...)
		c.line(stroke, Point{key.X - 10, key.Y}, Point{key.X + 10, key.Y})
		for _, point := range append(points, key) {
			c.mark(point, style.marker, style.colour, "none")
		}
		c.text(Point{key.X + 13, key.Y}, "start", shortened(series[i].Label))
		drawn++
	}
	return c.svg(float64(plotHeight + edge + (drawn+1)/2*legendRow)), nil
}
