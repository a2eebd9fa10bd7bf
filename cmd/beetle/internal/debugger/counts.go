package debugger

import (
	"cmp"
	"maps"
	"slices"

	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/internal/symbolic"
	"github.com/beetlelab/beetle/isa"
)

// counts are the cycles seen, by instruction and by the word that they lie in.
type counts struct {
	total   uint64
	opcodes [256]uint64
	words   map[wordKey]*tally
	word    *tally // of the last cycle
	called  bool   // by the last cycle
}

// A forgotten word's address may come to be another's.
type wordKey struct {
	name string
	xt   uint32
}

type tally struct {
	forthmap.Word
	cycles, calls uint64
}

func (c *counts) add(in symbolic.Instruction, addr uint32, names symbolic.Names) {
	if in.Op == isa.NextFF {
		in.Op = isa.Next
	}
	c.opcodes[in.Op]++
	if c.word == nil || addr < c.word.XT || addr >= c.word.End {
		word, known := names.At(addr)
		if !known {
			word.Name = "(no word)"
		}
		key := wordKey{word.Name, word.XT}
		if c.word = c.words[key]; c.word == nil {
			if c.words == nil {
				c.words = map[wordKey]*tally{}
			}
			c.word = &tally{Word: word}
			c.words[key] = c.word
		}
	}
	if c.called || c.total == 0 && addr == c.word.XT {
		c.word.calls++
	}
	c.word.cycles++
	c.total++
	c.called = in.Calls()
}

func (d *Debugger) showCounts() {
	c := &d.counts
	share := func(cycles uint64) float64 { return 100 * float64(cycles) / float64(c.total) }
	var ops []isa.Opcode
	for op, cycles := range c.opcodes {
		if cycles > 0 {
			ops = append(ops, isa.Opcode(op))
		}
	}
	slices.SortStableFunc(ops, func(a, b isa.Opcode) int { return cmp.Compare(c.opcodes[b], c.opcodes[a]) })
	d.printf("%12s %6s  %s", "cycles", "share", "instruction")
	for _, op := range ops {
		d.printf("%12d %5.1f%%  %s", c.opcodes[op], share(c.opcodes[op]), op)
	}
	d.printf("%12d %6s  in all", c.total, "")
	if d.system == nil {
		return
	}
	d.printf("\n%12s %6s %10s  %s", "cycles", "share", "calls", "word")
	busiest := func(a, b *tally) int {
		return cmp.Or(cmp.Compare(b.cycles, a.cycles), cmp.Compare(a.XT, b.XT), cmp.Compare(a.Name, b.Name))
	}
	for _, w := range slices.SortedFunc(maps.Values(c.words), busiest) {
		d.printf("%12d %5.1f%% %10d  %s", w.cycles, share(w.cycles), w.calls, symbolic.Printable(w.Name))
	}
}
