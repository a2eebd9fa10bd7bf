package routines

import (
	"bytes"
	"cmp"
)

func move(h *Host) {
	from, to, u := h.Items[0], h.Items[1], h.Items[2]
	if size := uint64(len(h.bytes)); uint64(max(from, to))+uint64(u) <= size && h.isPlain(to, u) {
		h.Charge(copy(h.bytes[to:to+u], h.bytes[from:]))
	} else if h.Holds(to, u) {
		h.Write(to, h.Read(from, u))
		h.Charge(int(u))
	}
}

// moveUpwards is CMOVE. Going a byte at a time into an overlap repeats the start.
func moveUpwards(h *Host) {
	from, to, u := h.Items[0], h.Items[1], h.Items[2]
	if to <= from || to-from >= u || !h.Holds(to, u) {
		move(h)
		return
	}
	h.Edit(from, to-from+u, func(block []byte) { repeat(block, int(to-from)) })
	h.Charge(int(u))
}

// moveDownwards is CMOVE>, which repeats the end.
func moveDownwards(h *Host) {
	from, to, u := h.Items[0], h.Items[1], h.Items[2]
	if from <= to || from-to >= u || !h.Holds(to, u) || !h.Holds(from, u) {
		move(h)
		return
	}
	h.Edit(to, from-to+u, func(block []byte) {
		for done := int(from - to); done < len(block); done *= 2 {
			n := min(done, len(block)-done)
			copy(block[len(block)-done-n:], block[len(block)-n:])
		}
	})
	h.Charge(int(u))
}

// repeat fills block with copies of its first n bytes.
func repeat(block []byte, n int) {
	const cached = 8 << 10 // copying from no more than this keeps the source in the cache
	for done := n; done < len(block); {
		done += copy(block[done:], block[:n])
		if n < cached {
			n = done
		}
	}
}

func fill(h *Host) {
	addr, u, char := h.Items[0], h.Items[1], byte(h.Items[2])
	h.Edit(addr, u, func(block []byte) {
		if char == 0 {
			clear(block)
			return
		}
		for pattern := h.pattern(char); len(block) > 0; {
			block = block[copy(block, pattern):]
		}
	})
	h.Charge(int(u))
}

// pattern returns a run of char. Go has no quicker way to fill than to copy one.
func (h *Host) pattern(char byte) []byte {
	if h.patterns[char] == nil {
		h.patterns[char] = (*[patternSize]byte)(bytes.Repeat([]byte{char}, patternSize))
	}
	return h.patterns[char][:]
}

const patternSize = 2048

func compare(h *Host) {
	const piece = 4096 // so that the cost stops near the first difference
	u1, u2 := h.Items[1], h.Items[3]
	a, b := h.Read(h.Items[0], min(u1, u2)), h.Read(h.Items[2], min(u1, u2))
	order := 0
	for n := min(len(a), len(b), piece); n > 0 && order == 0; n = min(len(a), piece) {
		order, a, b = bytes.Compare(a[:n], b[:n]), a[n:], b[n:]
		h.Charge(n)
	}
	if order == 0 {
		order = cmp.Compare(int32(u1-u2), 0)
	}
	h.Items[0] = uint32(order)
}

func search(h *Host) {
	addr, u := h.Items[0], h.Items[1]
	if int32(u) < int32(h.Items[3]) {
		h.Items[2] = 0
		return
	}
	pattern := h.Read(h.Items[2], h.Items[3])
	at := bytes.Index(h.Read(addr, u), pattern)
	if at < 0 {
		h.Items[2] = 0
		h.Charge(int(u))
		return
	}
	h.Return(addr+uint32(at), u-uint32(at), flag(true))
	h.Charge(at + len(pattern))
}
