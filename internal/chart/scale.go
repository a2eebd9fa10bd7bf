package chart

import (
	"math"
	"slices"
	"strconv"
)

// An Axis is the title and the scale of one direction.
type Axis struct {
	Label string
	Log   bool
}

// shows reports whether v has a place on the axis.
func (a Axis) shows(v float64) bool { return math.Abs(v) < 1e30 && (!a.Log || v > 1e-30) }

// A scale lays the values from low to high on the canvas, from start to end.
type scale struct {
	Axis
	low, high, start, end float64
}

// fit leaves a margin round the values. A linear axis includes zero, so that
// distances on it do not exaggerate.
func (a Axis) fit(values []float64) scale {
	low, high := slices.Min(values), slices.Max(values)
	if a.Log {
		return scale{Axis: a, low: low / 1.25, high: high * 1.25}
	}
	low, high = min(low, 0)*1.08, max(high, 0)*1.08
	if high-low < 1e-30 {
		high = 1
	}
	return scale{Axis: a, low: low, high: high}
}

func (s scale) at(v float64) float64 {
	share := (v - s.low) / (s.high - s.low)
	if s.Log {
		share = math.Log(v/s.low) / math.Log(s.high/s.low)
	}
	return s.start + share*(s.end-s.start)
}

func (s scale) ticks() []float64 {
	if s.Log {
		return logTicks(s.low, s.high)
	}
	return linearTicks(s.low, s.high)
}

// widestTick is the room that the longest number on the axis needs.
func (s scale) widestTick() (widest float64) {
	for _, v := range s.ticks() {
		widest = max(widest, textWidth(number(v)))
	}
	return widest
}

func linearTicks(low, high float64) (ticks []float64) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*factor) <= 6 {
			step *= factor
			break
		}
	}
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, i*step)
	}
	return ticks
}

func logTicks(low, high float64) (ticks []float64) {
	factors, decades := []float64{1, 2, 5}, math.Log10(high/low)
	if decades > 2.5 {
		factors = factors[:1]
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power += math.Ceil(decades / 6) {
		for _, factor := range factors {
			if v := factor * math.Pow(10, power); v >= low && v <= high {
				ticks = append(ticks, v)
			}
		}
	}
	if len(ticks) < 2 {
		return []float64{low, high}
	}
	return ticks
}

// number gives three significant digits, with an exponent only at extremes.
func number(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	if rounded == 0 {
		return "0"
	}
	return strconv.FormatFloat(rounded, 'g', 6, 64)
}
