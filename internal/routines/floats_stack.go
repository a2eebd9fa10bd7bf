package routines

import "math"

// The float stack lies in memory and grows down. A float is two cells, the low
// one first. Every float routine has as its top operand the address of a record
// of three cells: the address of the top float, that of an empty stack, and the
// lowest allowed.

const (
	floatSize      = 8
	floatOverflow  = -44
	floatUnderflow = -45
)

// replaceFloats pops in floats and makes room for out. It returns the address
// that the top had, and leaves the floats where they were. Its record is Items[operand].
func (h *Host) replaceFloats(operand int, in, out uint32) (top uint32, ok bool) {
	record, cells := h.Items[operand%MaxItems], h.cells
	if i := uint(record / 4); record%4 == 0 && i+2 < uint(len(cells)) {
		top = cells[i]
		under, empty := uint64(top)+floatSize*uint64(in), uint64(cells[i+1])
		if top%4 == 0 && under <= empty && empty <= 4*uint64(len(cells)) && uint64(cells[i+2])+floatSize*uint64(out) <= under {
			if moved := uint32(under) - floatSize*out; h.marks[i] == 0 {
				cells[i] = moved
			} else {
				h.Store(record, moved)
			}
			return top, true
		}
	}
	h.refuseFloats(record, in)
	return 0, false
}

func (h *Host) refuseFloats(record, in uint32) {
	if !h.HoldsCells(record, 3) {
		return
	}
	top, empty := h.Load(record), h.Load(record+4)
	if uint64(top)+floatSize*uint64(in) > uint64(empty) {
		h.Raise(floatUnderflow)
	} else if h.HoldsCells(top, (empty-top)/4) && h.Holds(empty-1, 1) {
		h.Raise(floatOverflow)
	}
}

// holdsFloat is a quick HoldsCells(addr, 2).
func (h *Host) holdsFloat(addr uint32) bool {
	return addr%4 == 0 && uint(addr/4)+1 < uint(len(h.cells)) || h.HoldsCells(addr, 2)
}

// bits, float and their setters take an address that has been checked.
func (h *Host) bits(addr uint32) uint64 {
	pair := h.cells[addr/4 : addr/4+2]
	return uint64(pair[0]) | uint64(pair[1])<<32
}

func (h *Host) float(addr uint32) float64 { return math.Float64frombits(h.bits(addr)) }

func (h *Host) setBits(addr uint32, x uint64) {
	if i := addr / 4; h.marks[i]|h.marks[i+1] == 0 {
		pair := h.cells[i : i+2]
		pair[0], pair[1] = uint32(x), uint32(x>>32)
		return
	}
	h.Store(addr, uint32(x))
	h.Store(addr+4, uint32(x>>32))
}

func (h *Host) setFloat(addr uint32, r float64) { h.setBits(addr, math.Float64bits(r)) }

func (h *Host) pushBits(operand int, x uint64) {
	if top, ok := h.replaceFloats(operand, 0, 1); ok {
		h.setBits(top-floatSize, x)
	}
}

func (h *Host) pushFloat(operand int, r float64) { h.pushBits(operand, math.Float64bits(r)) }

func (h *Host) popFloat(operand int) (r float64, ok bool) {
	if top, ok := h.replaceFloats(operand, 1, 0); ok {
		return h.float(top), true
	}
	return 0, false
}

func fliteral(h *Host) { h.pushBits(2, h.Double(0)) }

// fbits is the opposite of fliteral.
func fbits(h *Host) {
	if top, ok := h.replaceFloats(0, 1, 0); ok {
		h.Return(h.Load(top), h.Load(top+4))
	}
}

func ffetch(h *Host) {
	if addr := h.Items[0]; h.holdsFloat(addr) {
		h.pushBits(1, h.bits(addr))
	}
}

func fstore(h *Host) {
	if addr := h.Items[0]; h.holdsFloat(addr) {
		if top, ok := h.replaceFloats(1, 1, 0); ok {
			h.setBits(addr, h.bits(top))
		}
	}
}

func sffetch(h *Host) {
	if x := h.Load(h.Items[0]); h.OK() {
		h.pushFloat(1, float64(math.Float32frombits(x)))
	}
}

func sfstore(h *Host) {
	if h.HoldsCells(h.Items[0], 1) {
		r, _ := h.popFloat(1)
		h.Store(h.Items[0], math.Float32bits(float32(r)))
	}
}

func fdepth(h *Host) {
	record := h.Items[0]
	h.Items[0] = uint32(int32(h.Load(record+4)-h.Load(record)) / floatSize)
}

func fdrop(h *Host) { h.replaceFloats(0, 1, 0) }
func fdup(h *Host)  { h.copyFloat(0, 0) }
func fover(h *Host) { h.copyFloat(0, 1) }
func fpick(h *Host) { h.copyFloat(1, min(h.Items[0], math.MaxInt32)) }

func (h *Host) copyFloat(operand int, n uint32) {
	if top, ok := h.replaceFloats(operand, n+1, n+2); ok {
		h.setBits(top-floatSize, h.bits(top+n*floatSize))
	}
}

func fswap(h *Host) {
	if top, ok := h.replaceFloats(0, 2, 2); ok {
		a, b := h.bits(top+floatSize), h.bits(top)
		h.setBits(top+floatSize, b)
		h.setBits(top, a)
	}
}

func frot(h *Host) {
	if top, ok := h.replaceFloats(0, 3, 3); ok {
		a, b, c := h.bits(top+2*floatSize), h.bits(top+floatSize), h.bits(top)
		h.setBits(top+2*floatSize, b)
		h.setBits(top+floatSize, c)
		h.setBits(top, a)
	}
}

func fnip(h *Host) {
	if top, ok := h.replaceFloats(0, 2, 1); ok {
		h.setBits(top+floatSize, h.bits(top))
	}
}
