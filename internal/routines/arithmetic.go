package routines

import "math"

func unsignedProduct(h *Host) {
	product := uint64(h.Items[0]) * uint64(h.Items[1])
	h.Items[0], h.Items[1] = uint32(product), uint32(product>>32)
}

func signedProduct(h *Host) {
	product := int64(int32(h.Items[0])) * int64(int32(h.Items[1]))
	h.Items[0], h.Items[1] = uint32(product), uint32(product>>32)
}

func divideUnsigned(h *Host) {
	switch ud, u := h.Double(0), uint64(h.Items[2]); {
	case u == 0:
		h.Raise(divisionByZero)
	case ud>>32 >= u:
		h.Raise(outOfRange)
	default:
		h.Items[0], h.Items[1] = uint32(ud%u), uint32(ud/u)
	}
}

func divideSymmetric(h *Host) { h.divide(int64(h.Double(0)), false) }
func divideFloored(h *Host)   { h.divide(int64(h.Double(0)), true) }

func scaleWithRemainder(h *Host) { h.divide(int64(int32(h.Items[0]))*int64(int32(h.Items[1])), true) }

func scale(h *Host) {
	scaleWithRemainder(h)
	h.Items[0] = h.Items[1]
}

// divide divides d by the third operand.
func (h *Host) divide(d int64, floored bool) {
	n := int64(int32(h.Items[2]))
	if n == 0 {
		h.Raise(divisionByZero)
		return
	}
	quotient, remainder := d/n, d%n
	if floored && remainder != 0 && remainder^n < 0 {
		quotient, remainder = quotient-1, remainder+n
	}
	// A single cell is divided as /MOD does it, which wraps.
	if quotient != int64(int32(quotient)) && (!floored || d != math.MinInt32) {
		h.Raise(outOfRange)
	}
	h.Items[0], h.Items[1] = uint32(remainder), uint32(quotient)
}
