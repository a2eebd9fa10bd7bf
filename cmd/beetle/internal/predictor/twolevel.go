package predictor

import (
	"iter"
	"slices"
)

// A twoLevel has one table without tags, indexed by a jump and the history before it.
type twoLevel struct {
	history
	window
	targets []uint32
}

func newTwoLevel(s Sizes) Predictor {
	return &twoLevel{window: newWindow(s.TwoLevelHistory), targets: slices.Repeat([]uint32{None}, s.TwoLevelEntries)}
}

func (t *twoLevel) Jump(site, target uint32) Guess {
	i := int(t.hash(site, t.window)) & (len(t.targets) - 1)
	guess := Guess{t.targets[i], Place{Index: i}}
	t.targets[i] = target
	t.add(target)
	return guess
}

func (t *twoLevel) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for i, target := range t.targets {
			if target != None && !yield(Entry{Place{Index: i}, t.length, 0, target}) {
				return
			}
		}
	}
}
