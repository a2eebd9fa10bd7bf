package predictor

import (
	"iter"
	"math"
	"slices"
)

const (
	maxTables       = 16
	shortestHistory = 2
	tagBits         = 12
	fullConfidence  = 3
)

// An ittage has a btb, and over it tagged tables with histories of growing
// length. The longest history that it has seen before gives the guess, and a
// miss makes an entry for a longer one.
type ittage struct {
	history
	base   *btb
	tables []taggedTable
}

type taggedTable struct {
	window
	entries []taggedEntry
}

type taggedEntry struct {
	target     uint32
	tag        uint16 // 0 if it is empty
	confidence uint8
	useful     bool // it was right when a shorter history was wrong
}

// historyLengths is a geometric series.
func historyLengths(s Sizes) []int {
	lengths := make([]int, s.ITTAGETables)
	for i := range lengths {
		share := 1.0
		if len(lengths) > 1 {
			share = float64(i) / float64(len(lengths)-1)
		}
		lengths[i] = int(math.Round(shortestHistory * math.Pow(float64(s.ITTAGEHistory)/shortestHistory, share)))
	}
	return lengths
}

func newITTAGE(s Sizes) Predictor {
	p := &ittage{base: newBTB(s.BTBEntries)}
	for _, length := range historyLengths(s) {
		p.tables = append(p.tables, taggedTable{newWindow(length), make([]taggedEntry, s.ITTAGEEntries)})
	}
	return p
}

// A probe is where one table would keep this jump.
type probe struct {
	index int32
	tag   uint16
}

func (p *ittage) Jump(site, target uint32) Guess {
	var probes [maxTables]probe
	longest := p.base.Jump(site, target)
	shorter := longest
	var provider *taggedEntry
	for i := range p.tables {
		t := &p.tables[i]
		hash := p.hash(site, t.window)
		index, tag := int(hash)&(len(t.entries)-1), uint16(hash>>(64-tagBits))+1
		if probes[i] = (probe{int32(index), tag}); t.entries[index].tag == tag {
			provider = &t.entries[index]
			shorter, longest = longest, Guess{provider.target, Place{i + 1, index}}
		}
	}
	guess := longest
	if provider != nil {
		if provider.confidence == 0 { // it is new, or has been wrong
			guess = shorter
		}
		provider.learn(target, shorter.Target)
	}
	if guess.Target != target && longest.Target != target {
		p.allocate(longest.Table, &probes, target)
	}
	p.add(target)
	return guess
}

func (e *taggedEntry) learn(target, otherGuess uint32) {
	switch {
	case e.target == target:
		e.confidence, e.useful = min(e.confidence+1, fullConfidence), e.useful || otherGuess != target
	case e.confidence > 0:
		e.confidence--
	default:
		e.target, e.useful = target, false
	}
}

// allocate takes the first entry that is not useful, from that table on. If all
// are useful, it makes them give way next time.
func (p *ittage) allocate(first int, probes *[maxTables]probe, target uint32) {
	// Two jumps that want one entry would take it from each other for ever, if neither sometimes passed it by.
	if first+1 < len(p.tables) && mix(uint64(p.now))%2 == 0 {
		first++
	}
	for i := first; i < len(p.tables); i++ {
		if e := &p.tables[i].entries[probes[i].index]; !e.useful {
			*e = taggedEntry{target: target, tag: probes[i].tag}
			return
		}
	}
	for i := first; i < len(p.tables); i++ {
		p.tables[i].entries[probes[i].index].useful = false
	}
}

func (p *ittage) Entries() iter.Seq[Entry] {
	all := slices.Collect(p.base.Entries())
	for n, t := range p.tables {
		for i, e := range t.entries {
			if e.tag != 0 {
				all = append(all, Entry{Place{n + 1, i}, t.length, uint32(e.tag), e.target})
			}
		}
	}
	return slices.Values(all)
}
