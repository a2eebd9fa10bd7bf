// Package chart draws the lab's pictures as SVG, with gonum/plot.
//
// Charts are narrow, so that their text stays legible on a phone, and nothing
// in them is told apart by colour alone. Labels stay text.
package chart

import (
	"errors"
	"image/color"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	width        vg.Length = 360
	plotHeight   vg.Length = 240
	longestLabel           = 24
)

// ErrNoData is returned when no value can be drawn.
var ErrNoData = errors.New("nothing to chart")

// An Axis is the title and the scale of one direction.
type Axis struct {
	Label string
	Log   bool
}

var (
	typeface = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 11}
	ink      = color.Gray{Y: 0x20}
	// Okabe and Ito's colours, which stay distinct with common colour blindness.
	palette = []color.Color{
		color.RGBA{0x00, 0x72, 0xB2, 0xFF}, color.RGBA{0xD5, 0x5E, 0x00, 0xFF}, color.RGBA{0x00, 0x9E, 0x73, 0xFF},
		color.RGBA{0xCC, 0x79, 0xA7, 0xFF}, color.RGBA{0xE6, 0x9F, 0x00, 0xFF}, ink,
	}
)

func newPlot(x, y Axis) *plot.Plot {
	p := plot.New()
	x.apply(&p.X)
	y.apply(&p.Y)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xE4}, color.Gray{Y: 0xE4}
	p.Add(grid)
	return p
}

func (a Axis) apply(axis *plot.Axis) {
	axis.Label.Text = printable(a.Label)
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = typeface, typeface
	axis.Tick.Marker = plot.TickerFunc(linearTicks)
	if a.Log {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
}

// shows reports whether v has a place on the axis.
func (a Axis) shows(v float64) bool { return math.Abs(v) < 1e30 && (!a.Log || v > 1e-30) }

// fit leaves a margin round the data. A linear axis includes zero, so that
// distances on it do not exaggerate.
func (a Axis) fit(axis *plot.Axis) {
	if a.Log {
		axis.Min, axis.Max = axis.Min/1.25, axis.Max*1.25
		return
	}
	axis.Min, axis.Max = min(axis.Min, 0)*1.08, max(axis.Max, 0)*1.08
	if axis.Max-axis.Min < 1e-30 {
		axis.Max = 1
	}
}

func linearTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*factor) <= 6 {
			step *= factor
			break
		}
	}
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, tick(i*step))
	}
	return ticks
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	factors, decades := []float64{1, 2, 5}, math.Log10(high/low)
	if decades > 2.5 {
		factors = factors[:1]
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power += math.Ceil(decades / 6) {
		for _, factor := range factors {
			if v := factor * math.Pow(10, power); v >= low && v <= high {
				ticks = append(ticks, tick(v))
			}
		}
	}
	if len(ticks) < 2 {
		return []plot.Tick{tick(low), tick(high)}
	}
	return ticks
}

func tick(v float64) plot.Tick { return plot.Tick{Value: v, Label: number(v)} }

// number gives three significant digits, with an exponent only at extremes.
func number(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	if rounded == 0 {
		return "0"
	}
	return strconv.FormatFloat(rounded, 'g', 6, 64)
}

// printable drops what XML cannot hold or would break a line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text)
}

// shortened keeps a long name from squeezing out the data.
func shortened(label string) string {
	if runes := []rune(label); len(runes) > longestLabel {
		label = string(runes[:longestLabel-1]) + "…"
	}
	return printable(label)
}

// render returns an svg element that scales to its container.
func render(height vg.Length, paint func(draw.Canvas)) (string, error) {
	canvas := vgsvg.New(width, height)
	area := draw.New(canvas)
	area.SetColor(color.White)
	area.Fill(area.Path())
	paint(draw.Crop(area, 4, -8, 4, -4))
	var file strings.Builder
	if _, err := canvas.WriteTo(&file); err != nil {
		return "", err
	}
	svg := file.String()
	svg = svg[strings.Index(svg, "<svg"):]
	svg = regexp.MustCompile(`^<svg width="[^"]*" height="[^"]*"`).ReplaceAllString(svg, "<svg")
	// Arial and Helvetica have the metrics of the font that the text was measured in.
	return strings.ReplaceAll(svg, `style="font-family:Liberation Sans`, `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif`), nil
}
