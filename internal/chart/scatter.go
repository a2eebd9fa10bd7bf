package chart

import (
	"cmp"
	"slices"
)

// Labelled is a point with a name.
type Labelled struct {
	Label string
	X, Y  float64
}

// Scatter draws points, each joined to its name. The names are in the right
// margin, where points that nearly coincide cannot make them overlap.
func Scatter(x, y Axis, points []Labelled) (string, error) {
	points = slices.DeleteFunc(slices.Clone(points), func(p Labelled) bool { return !x.shows(p.X) || !y.shows(p.Y) })
	if len(points) == 0 {
		return "", ErrNoData
	}
	slices.SortStableFunc(points, func(a, b Labelled) int { return cmp.Compare(a.Y, b.Y) })
	const leaderLength = 12
	var dots []Point
	var margin float64
	for _, point := range points {
		dots = append(dots, Point{point.X, point.Y})
		margin = max(margin, textWidth(shortened(point.Label))+leaderLength)
	}
	// Two lines a name keep the names near their points.
	height := float64(max(plotHeight, 70+2*lineHeight*len(points)))
	var c canvas
	area := c.plane(x, y, dots, height, margin)
	lowest := area.y.start - lineHeight/2
	for i, point := range points {
		dot := area.at(dots[i])
		highest := area.y.end + float64(lineHeight*(len(points)-1-i))
		name := Point{area.x.end + leaderLength, max(min(dot.Y, lowest), highest)}
		c.line(pen{colour: "#909090", width: 0.5}, dot, Point{name.X - 2, name.Y})
		c.text(name, "start", shortened(point.Label))
		lowest = name.Y - lineHeight
	}
	for _, dot := range dots {
		c.mark(area.at(dot), circle, styles[0].colour, styles[0].colour)
	}
	return c.svg(height), nil
}
