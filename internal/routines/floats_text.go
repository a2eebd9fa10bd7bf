package routines

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

const (
	// textCost is the cycles that converting a float to or from text costs, besides its bytes.
	textCost = 64
	// Digits past this many are zeros, since these tell any two floats apart.
	mostDigits = 17
	// fieldLimit bounds a width or a precision that is not also the size of a buffer.
	fieldLimit = 1 << 16
)

func powerOfTen(n int) float64 {
	if 0 <= n && n <= 22 {
		return math.Pow10(n)
	}
	r, _ := strconv.ParseFloat("1e"+strconv.Itoa(n), 64) // Pow10 rounds twice
	return r
}

// toFloat is >FLOAT.
func toFloat(h *Host) {
	text := h.Read(h.Items[0], h.Items[1])
	h.Cost += textCost + uint32(len(text))
	r, ok := parseFloat(string(text))
	if ok && h.OK() {
		h.pushFloat(2, r)
	}
	h.Items[0] = flag(ok)
}

func parseFloat(text string) (r float64, ok bool) {
	if strings.Trim(text, " ") == "" {
		return 0, true
	}
	rest := text
	take := func(set string, most int) string {
		n := 0
		for n < min(most, len(rest)) && strings.IndexByte(set, rest[n]) >= 0 {
			n++
		}
		taken := rest[:n]
		rest = rest[n:]
		return taken
	}
	const digits, signs = "0123456789", "+-"
	sign, whole, point, fraction := take(signs, 1), take(digits, len(text)), take(".", 1), take(digits, len(text))
	take("EeDd", 1)
	exponent := take(signs, 1) + "0" + take(digits, len(text))
	if rest != "" || whole+fraction == "" {
		return 0, false
	}
	r, _ = strconv.ParseFloat(sign+whole+point+fraction+"e"+exponent, 64) // too large is infinite
	return r, true
}

// significand returns the first n digits of a finite r, rounded, and the number
// of places that the point lies to the right of their start.
func significand(r float64, n int) (digits string, point int) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(r), 'e', min(max(n, 1), mostDigits)-1, 64), "e")
	point, _ = strconv.Atoi(exponent)
	return padded(strings.Replace(mantissa, ".", "", 1), n, "0")[:n], point + 1
}

func padded(text string, n int, with string) string {
	return text + strings.Repeat(with, max(0, n-len(text)))
}

func signOf(r float64) string {
	if math.Signbit(r) {
		return "-"
	}
	return ""
}

// nameOf returns "" for a finite float. A NaN's sign depends on the processor, so it is not shown.
func nameOf(r float64) string {
	switch {
	case math.IsNaN(r):
		return "nan"
	case math.IsInf(r, 0):
		return signOf(r) + "inf"
	}
	return ""
}

// popForText checks the buffer that the first two operands give, and then pops a float.
func (h *Host) popForText(operand int) (r float64, ok bool) {
	if !h.Holds(h.Items[0], h.Items[1]) {
		return 0, false
	}
	h.Cost += textCost
	return h.popFloat(operand)
}

// fillBuffer writes text to that buffer, cut or padded to fit.
func (h *Host) fillBuffer(text string, pad byte) {
	h.Charge(int(h.Items[1]))
	h.Edit(h.Items[0], h.Items[1], func(buffer []byte) {
		for i := copy(buffer, text); i < len(buffer); i++ {
			buffer[i] = pad
		}
	})
}

func represent(h *Host) {
	r, ok := h.popForText(2)
	if !ok {
		return
	}
	if name := nameOf(r); name != "" {
		h.fillBuffer(name, ' ')
		h.Return(0, flag(r < 0), flag(false))
		return
	}
	digits, point := significand(r, int(min(h.Items[1], mostDigits)))
	h.fillBuffer(digits, '0')
	h.Return(uint32(point), flag(math.Signbit(r)), flag(true))
}

// toText is ( addr room precision step -- u ), for F. FS. and FE. The exponent is
// a multiple of step, or absent if that is 0. What does not fit is cut off.
func toText(h *Host) {
	r, ok := h.popForText(4)
	if !ok {
		return
	}
	text := nameOf(r)
	if text == "" {
		digits, point := significand(r, int(min(max(h.Items[2], 1), h.Items[1], fieldLimit)))
		if step := int(min(h.Items[3], fieldLimit)); step == 0 {
			text = signOf(r) + strings.TrimRight(withPoint(digits, point), "0")
		} else {
			before := ((point-1)%step+step)%step + 1
			text = signOf(r) + withPoint(digits, before) + "E" + strconv.Itoa(point-before)
		}
	}
	text = text[:min(len(text), int(h.Items[1]))]
	h.Items[0] = h.deliver(text, h.Items[0], h.Items[1])
}

func withPoint(digits string, point int) string {
	if point <= 0 {
		return "0." + strings.Repeat("0", -point) + digits
	}
	digits = padded(digits, point, "0")
	return digits[:point] + "." + digits[point:]
}

// toField is ( addr width decimals least-digits -- ), for F.RDP.
func toField(h *Host) {
	if h.Items[1] > fieldLimit {
		h.Raise(outOfRange)
	}
	r, ok := h.popForText(4)
	if !ok {
		return
	}
	width, text := int(h.Items[1]), nameOf(r)
	if text == "" {
		if text = fixedField(r, width, int(min(h.Items[2], fieldLimit)), int(int32(h.Items[3]))); text == "" {
			text = exponentField(r, width)
		}
		text = strings.Repeat(" ", max(0, width-len(text))) + text
	}
	if len(text) > width {
		text = strings.Repeat("*", width)
	}
	h.fillBuffer(text, ' ')
}

// fixedField returns "" if r does not fit, or would show too few digits.
func fixedField(r float64, width, decimals, leastDigits int) string {
	_, point := significand(r, mostDigits)
	if decimals >= width || point+decimals < leastDigits {
		return ""
	}
	var text []byte
	if point+decimals > mostDigits {
		text = []byte(withPoint(significand(r, point+decimals)))
	} else if text = strconv.AppendFloat(nil, math.Abs(r), 'f', decimals, 64); decimals == 0 {
		text = append(text, '.')
	}
	sign := signOf(r)
	if len(sign)+len(text) > width && r != 0 {
		text = bytes.TrimPrefix(text, []byte("0"))
	}
	if len(sign)+len(text) > width {
		return ""
	}
	return sign + string(text)
}

// exponentField shows as many digits as fit, and is too long if none does.
func exponentField(r float64, width int) (text string) {
	for n := max(1, width-len(".E0")); ; n-- {
		digits, point := significand(r, n)
		exponent := "E" + strconv.Itoa(point-1)
		if text = signOf(r) + withPoint(digits, 1) + exponent; len(text) <= width {
			return text
		}
		if n == 1 {
			return signOf(r) + digits + exponent
		}
	}
}
