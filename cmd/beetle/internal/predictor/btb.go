package predictor

import "iter"

const btbWays = 4

// A btb is a branch target buffer: a cache of each jump's last target. A new jump
// replaces the one in its set that has waited longest.
type btb struct {
	entries []btbEntry
	clock   uint64
}

type btbEntry struct {
	site, target uint32
	used         uint64 // 0 if it is empty
}

func newBTB(entries int) *btb { return &btb{entries: make([]btbEntry, entries)} }

func (b *btb) Jump(site, target uint32) Guess {
	first := int(mix(uint64(site))) & (len(b.entries) - btbWays)
	guess := Guess{None, Place{Index: first}}
	for i := first; i < first+btbWays; i++ {
		e := &b.entries[i]
		if e.site == site && e.used != 0 {
			guess = Guess{e.target, Place{Index: i}}
			break
		}
		if e.used < b.entries[guess.Index].used {
			guess.Index = i
		}
	}
	b.clock++
	b.entries[guess.Index] = btbEntry{site, target, b.clock}
	return guess
}

func (b *btb) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for i, e := range b.entries {
			if e.used != 0 && !yield(Entry{Place{Index: i}, 0, e.site, e.target}) {
				return
			}
		}
	}
}
