package predictor

// A history is the targets of the last indirect jumps. It keeps a running
// polynomial hash, so that hashing any number of them takes one multiplication.
type history struct {
	sums [historyRing]uint64 // of all the targets up to each of the last jumps
	now  uint
}

const (
	historyRing = 1024 // above longestHistory
	radix       = 0x9E3779B97F4A7C15
)

// A window is a number of targets, and the radix to that power.
type window struct {
	length int
	weight uint64
}

func newWindow(length int) window {
	w := window{length, 1}
	for range length {
		w.weight *= radix
	}
	return w
}

func (h *history) add(target uint32) {
	sum := (h.sums[h.now%historyRing] + mix(uint64(target)+1)) * radix
	h.now++
	h.sums[h.now%historyRing] = sum
}

// hash depends on site and on the targets in w, and on nothing older.
func (h *history) hash(site uint32, w window) uint64 {
	return mix(h.sums[h.now%historyRing] - h.sums[(h.now-uint(w.length))%historyRing]*w.weight + uint64(site))
}

func mix(x uint64) uint64 {
	x = (x ^ x>>32) * 0xD6E8FEB86659FD93
	return x ^ x>>32
}
