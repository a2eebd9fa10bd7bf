package routines

import "math"

// floats is in the order of its numbers: add to the end only. Most have the name
// of their Forth word, and its operands under the record of the float stack.
var floats = []Routine{
	{Name: "(fliteral)", In: 3, Run: fliteral},
	{Name: "f>bits", In: 1, Out: 2, Run: fbits},
	{Name: "f@", In: 2, Run: ffetch},
	{Name: "f!", In: 2, Run: fstore},
	{Name: "sf@", In: 2, Run: sffetch},
	{Name: "sf!", In: 2, Run: sfstore},
	{Name: "fdepth", In: 1, Out: 1, Run: fdepth},
	{Name: "fdrop", In: 1, Run: fdrop},
	{Name: "fdup", In: 1, Run: fdup},
	{Name: "fover", In: 1, Run: fover},
	{Name: "fpick", In: 2, Run: fpick},
	{Name: "fswap", In: 1, Run: fswap},
	{Name: "frot", In: 1, Run: frot},
	{Name: "fnip", In: 1, Run: fnip},

	{Name: "f+", In: 1, Run: fadd},
	{Name: "f-", In: 1, Run: fsubtract},
	{Name: "f*", In: 1, Run: fmultiply},
	{Name: "f/", In: 1, Run: fdivide},
	ofOne("fnegate", 0, func(r float64) float64 { return -r }),
	ofOne("fabs", 0, math.Abs),
	ofOne("f2*", 0, func(r float64) float64 { return r * 2 }),
	ofOne("f2/", 0, func(r float64) float64 { return r / 2 }),
	ofOne("1/f", 0, func(r float64) float64 { return 1 / r }),
	ofOne("fsqrt", 0, math.Sqrt),
	ofOne("floor", 0, math.Floor),
	ofOne("fround", 0, math.RoundToEven),
	ofOne("ftrunc", 0, math.Trunc),
	ofTwo("fmin", 0, func(a, b float64) float64 { return choose(a < b, a, b) }),
	ofTwo("fmax", 0, func(a, b float64) float64 { return choose(a < b, b, a) }),
	ofTwo("fcopysign", 0, math.Copysign),

	comparison("f<", 2, less),
	comparison("f=", 2, equal),
	comparison("f>", 2, greater),
	comparison("f<=", 2, less|equal),
	comparison("f>=", 2, greater|equal),
	comparison("f<>", 2, less|greater|unordered),
	comparison("f0<", 1, less),
	comparison("f0=", 1, equal),
	comparison("f0>", 1, greater),
	comparison("f0<=", 1, less|equal),
	comparison("f0>=", 1, greater|equal),
	comparison("f0<>", 1, less|greater|unordered),

	{Name: "s>f", In: 2, Run: func(h *Host) { h.pushFloat(1, float64(int32(h.Items[0]))) }},
	{Name: "d>f", In: 3, Run: func(h *Host) { h.pushFloat(2, float64(int64(h.Double(0)))) }},
	{Name: "f>s", In: 1, Out: 1, Run: toInteger},
	{Name: "f>d", In: 1, Out: 2, Run: toInteger},

	ofTwo("f**", seriesCost, math.Pow),
	ofOne("fexp", seriesCost, math.Exp),
	ofOne("fexpm1", seriesCost, math.Expm1),
	ofOne("falog", seriesCost, exp10),
	ofOne("fln", seriesCost, math.Log),
	ofOne("flnp1", seriesCost, math.Log1p),
	ofOne("flog", seriesCost, log10),
	ofOne("fsin", seriesCost, math.Sin),
	ofOne("fcos", seriesCost, math.Cos),
	ofOne("ftan", seriesCost, math.Tan),
	ofOne("fasin", seriesCost, math.Asin),
	ofOne("facos", seriesCost, math.Acos),
	ofOne("fatan", seriesCost, math.Atan),
	ofTwo("fatan2", seriesCost, math.Atan2),
	ofOne("fsinh", seriesCost, math.Sinh),
	ofOne("fcosh", seriesCost, math.Cosh),
	ofOne("ftanh", seriesCost, math.Tanh),
	ofOne("fasinh", seriesCost, math.Asinh),
	ofOne("facosh", seriesCost, math.Acosh),
	ofOne("fatanh", seriesCost, math.Atanh),

	{Name: ">float", In: 3, Out: 1, Reads: []Block{{0, 1}}, Run: toFloat},
	{Name: "represent", In: 3, Out: 3, Run: represent},
	{Name: "f>buf-rdp", In: 5, Run: toField},
	{Name: "f>text", In: 5, Out: 1, Run: toText},
}

// seriesCost is the cycles that a transcendental function costs.
const seriesCost = 16

// The four commonest operations save the call that ofTwo makes.

func fadd(h *Host) {
	if top, ok := h.replaceFloats(0, 2, 1); ok {
		h.setFloat(top+floatSize, h.float(top+floatSize)+h.float(top))
	}
}

func fsubtract(h *Host) {
	if top, ok := h.replaceFloats(0, 2, 1); ok {
		h.setFloat(top+floatSize, h.float(top+floatSize)-h.float(top))
	}
}

func fmultiply(h *Host) {
	if top, ok := h.replaceFloats(0, 2, 1); ok {
		h.setFloat(top+floatSize, h.float(top+floatSize)*h.float(top))
	}
}

func fdivide(h *Host) {
	if top, ok := h.replaceFloats(0, 2, 1); ok {
		h.setFloat(top+floatSize, h.float(top+floatSize)/h.float(top))
	}
}

func ofOne(name string, cost uint32, f func(float64) float64) Routine {
	return Routine{Name: name, In: 1, Run: func(h *Host) {
		if top, ok := h.replaceFloats(0, 1, 1); ok {
			h.setFloat(top, f(h.float(top)))
			h.Cost += cost
		}
	}}
}

func ofTwo(name string, cost uint32, f func(a, b float64) float64) Routine {
	return Routine{Name: name, In: 1, Run: func(h *Host) {
		if top, ok := h.replaceFloats(0, 2, 1); ok {
			h.setFloat(top+floatSize, f(h.float(top+floatSize), h.float(top)))
			h.Cost += cost
		}
	}}
}

func choose(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

// An order is a set of the ways in which two floats can compare.
type order uint8

const (
	less order = 1 << iota
	equal
	greater
	unordered
)

// comparison compares two floats, or one with zero.
func comparison(name string, in uint32, wanted order) Routine {
	return Routine{Name: name, In: 1, Out: 1, Run: func(h *Host) {
		top, ok := h.replaceFloats(0, in, 0)
		if !ok {
			return
		}
		a, b, found := h.float(top), 0.0, unordered
		if in == 2 {
			a, b = h.float(top+floatSize), a
		}
		switch {
		case a < b:
			found = less
		case a > b:
			found = greater
		case a == b:
			found = equal
		}
		h.Items[0] = flag(found&wanted != 0)
	}}
}

// toInteger settles the cases that Go leaves to the processor.
func toInteger(h *Host) {
	r, ok := h.popFloat(0)
	var n int64
	switch {
	case !ok:
		return
	case r >= 1<<63:
		n = math.MaxInt64
	case r <= -1<<63:
		n = math.MinInt64
	case !math.IsNaN(r):
		n = int64(r)
	}
	h.Items[0], h.Items[1] = uint32(n), uint32(n>>32)
}

// exp10 and log10 are exact for powers of ten, by which programs count digits.
func exp10(r float64) float64 {
	if r == math.Trunc(r) && math.Abs(r) <= 308 {
		return powerOfTen(int(r))
	}
	return math.Pow(10, r)
}

func log10(r float64) float64 {
	log := math.Log(r) / math.Ln10
	if n := math.Round(log); math.Abs(log-n) < 1e-12 && powerOfTen(int(n)) == r {
		return n
	}
	return log
}
