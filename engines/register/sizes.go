package register

import (
	"slices"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/isa"
)

const (
	// A word is expanded in line if it has at most this many instructions, with those that it expands.
	maxExpandedWord = 80
	maxExpansions   = 6 // one within another
	// A real call ends a trace, which takes away much of the gain.
	sizeOfCall = 20
)

// wordSizes estimates the sizes of words. A wrong size costs only time.
type wordSizes struct {
	known map[uint32]int
	depth int
	read  int // instructions, for rationing

	decoder codecache.CellDecoder
	room    [2*maxExpansions + 1][codecache.CellInstrs]codecache.Instr // for each depth
}

// of returns the size of the word at addr, or more than maxExpandedWord.
func (w *wordSizes) of(memory []uint32, addr uint32) int {
	const tooBig = maxExpandedWord + 1
	if size, ok := w.known[addr]; ok {
		return size
	}
	if w.depth > 2*maxExpansions {
		return tooBig
	}
	w.known[addr] = tooBig // for a word that calls itself
	room := &w.room[w.depth]
	w.depth++
	size, cells := 0, append(make([]uint32, 0, 32), addr)
	reach := func(addr uint32) {
		if !slices.Contains(cells, addr) {
			cells = append(cells, addr)
		}
	}
	for i := 0; i < len(cells) && size < tooBig; i++ {
		if cells[i]%4 != 0 || cells[i]/4 >= uint32(len(memory)) {
			continue
		}
		cell := w.decoder.Decode(memory, cells[i], room[:0])
		size, w.read = size+len(cell.Instrs), w.read+len(cell.Instrs)
		for _, in := range cell.Instrs {
			switch {
			case in.Op == isa.Call:
				if callee := w.of(memory, in.Operand); callee < tooBig {
					size += callee
				} else {
					size += sizeOfCall
				}
			case codecache.HasStaticTarget(in.Op):
				reach(in.Operand)
			}
			cell.FallsThrough = cell.FallsThrough || codecache.IsCall(in.Op) || isa.Opcode(in.A) == isa.Lib
		}
		if cell.FallsThrough {
			reach(cell.End)
		}
	}
	w.depth--
	w.known[addr] = size
	return size
}
