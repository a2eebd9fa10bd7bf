package chart

import (
	"cmp"
	"slices"
)

// A Bar is a value and its interval. An end that is NaN means no interval.
type Bar struct {
	Label            string
	Value, Low, High float64
	Caption          string // takes the place of the printed value, if set
}

const rowHeight, barHeight, captionGap = 20, 13, 5

// Bars draws rows from the top down, each with its value beside it, and a
// dashed line at reference unless that is 0.
func Bars(axis string, rows []Bar, reference float64) (string, error) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row Bar) bool { return !Axis{}.shows(row.Value) })
	if len(rows) == 0 {
		return "", ErrNoData
	}
	if !(Axis{}).shows(reference) {
		reference = 0
	}
	x := barScale(axis, rows, reference)
	bottom := edge + rowHeight*float64(len(rows))
	var c canvas
	c.horizontalAxis(x, edge, bottom)
	for i, row := range rows {
		y := edge + rowHeight*(float64(i)+0.5)
		c.text(Point{x.start - captionGap, y}, "end", shortened(row.Label))
		left, right := x.at(min(row.Value, 0)), x.at(max(row.Value, 0))
		c.add(`<rect x="%.1f" y="%.1f" width="%.1f" height="%d" fill="#8cc4e8"/>`, left, y-barHeight/2.0, right-left, barHeight)
		if row.hasInterval() {
			whisker, low, high := pen{colour: ink, width: 1}, x.at(row.Low), x.at(row.High)
			c.line(whisker, Point{low, y - 2.5}, Point{low, y + 2.5}, Point{low, y}, Point{high, y}, Point{high, y - 2.5}, Point{high, y + 2.5})
		}
		end := x.at(row.end())
		if line := x.at(reference); end < line && line < end+captionGap+textWidth(row.caption()) {
			end = line // or the line would strike the caption through
		}
		c.text(Point{end + captionGap, y}, "start", row.caption())
	}
	if reference != 0 {
		c.line(pen{"#909090", 1, "3 3"}, Point{x.at(reference), edge}, Point{x.at(reference), bottom})
	}
	return c.svg(bottom + axisHeight), nil
}

// barScale leaves room for the names on the left and the captions on the right.
func barScale(axis string, rows []Bar, reference float64) scale {
	values := []float64{reference}
	var names, captions float64
	for _, row := range rows {
		if values = append(values, row.Value); row.hasInterval() {
			values = append(values, row.Low, row.High)
		}
		names, captions = max(names, textWidth(shortened(row.Label))), max(captions, textWidth(row.caption()))
	}
	x := Axis{Label: axis}.fit(values)
	x.start, x.end = edge+max(names+captionGap, x.widestTick()/2), width-edge-captionGap-captions
	return x
}

func (b Bar) hasInterval() bool { return Axis{}.shows(b.Low) && Axis{}.shows(b.High) }

func (b Bar) caption() string { return shortened(cmp.Or(b.Caption, number(b.Value))) }

// end is the value at which the bar and its whisker stop.
func (b Bar) end() float64 {
	if b.hasInterval() {
		return max(b.Value, b.High, 0)
	}
	return max(b.Value, 0)
}
