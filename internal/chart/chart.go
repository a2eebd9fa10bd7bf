// Package chart draws the lab's pictures as SVG.
//
// Charts are narrow, so that their text stays legible on a phone, and nothing
// in them is told apart by colour alone. Labels stay text.
package chart

import (
	"errors"
	"math"
)

const (
	width      = 360
	plotHeight = 240
	edge       = 6  // left blank all round
	lineHeight = 13 // of text
	tickLength = 4
	axisHeight = 38 // for ticks, their numbers and a title
	ink        = "#202020"
)

// ErrNoData is returned when no value can be drawn.
var ErrNoData = errors.New("nothing to chart")

var (
	axisPen = pen{colour: ink, width: 0.6}
	gridPen = pen{colour: "#e4e4e4", width: 0.6}
)

// A Point is one measurement in a Series.
type Point struct{ X, Y float64 }

// A plane is the area between two axes.
type plane struct{ x, y scale }

func (p plane) at(point Point) Point { return Point{p.x.at(point.X), p.y.at(point.Y)} }

// plane draws axes that hold the points, and leaves a margin to their right.
func (c *canvas) plane(x, y Axis, points []Point, height, margin float64) plane {
	var xs, ys []float64
	for _, point := range points {
		xs, ys = append(xs, point.X), append(ys, point.Y)
	}
	p := plane{x.fit(xs), y.fit(ys)}
	p.x.start = edge + lineHeight + 2*tickLength + p.y.widestTick()
	p.x.end = width - edge - max(margin, p.x.widestTick()/2)
	p.y.start, p.y.end = height-axisHeight, edge+lineHeight/2
	for _, v := range p.y.ticks() {
		level := p.y.at(v)
		c.line(gridPen, Point{p.x.start, level}, Point{p.x.end, level})
		c.line(axisPen, Point{p.x.start - tickLength, level}, Point{p.x.start, level})
		c.text(Point{p.x.start - tickLength - 2, level}, "end", number(v))
	}
	c.horizontalAxis(p.x, p.y.end, p.y.start)
	c.line(axisPen, Point{p.x.start, p.y.start}, Point{p.x.start, p.y.end})
	c.add(`<g transform="rotate(-90)">`)
	c.text(Point{-(p.y.start + p.y.end) / 2, edge + fontSize/2}, "middle", y.Label)
	c.add(`</g>`)
	return p
}

// horizontalAxis draws x along the bottom, with its grid up to the top.
func (c *canvas) horizontalAxis(x scale, top, bottom float64) {
	free := math.Inf(-1)
	for _, v := range x.ticks() {
		at, half := x.at(v), textWidth(number(v))/2
		c.line(gridPen, Point{at, top}, Point{at, bottom})
		c.line(axisPen, Point{at, bottom}, Point{at, bottom + tickLength})
		if at-half >= free {
			c.text(Point{at, bottom + tickLength + 7}, "middle", number(v))
			free = at + half + 3
		}
	}
	c.line(axisPen, Point{x.start, bottom}, Point{x.end, bottom})
	half := min(textWidth(x.Label), width) / 2
	c.text(Point{max(half, min((x.start+x.end)/2, width-half)), bottom + tickLength + 9 + lineHeight}, "middle", x.Label)
}
