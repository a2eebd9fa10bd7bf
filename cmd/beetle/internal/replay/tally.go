package replay

import (
	"cmp"
	"maps"
	"slices"

	"github.com/beetlelab/beetle/cmd/beetle/internal/predictor"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/internal/symbolic"
)

const maxPredictors = 3

// counts are of dispatches: the jumps whose targets must be predicted.
type counts struct {
	dispatches uint64
	misses     [maxPredictors]uint64
}

func (c *counts) add(more *counts) {
	c.dispatches += more.dispatches
	for i, n := range more.misses {
		c.misses[i] += n
	}
}

// A tally puts one engine's jumps to the predictors.
type tally struct {
	predictors []predictor.Predictor
	stack      *predictor.ReturnStack
	counts
	returns  uint64
	ownJumps bool
	byCell   map[uint32]*counts // nil unless words are wanted
}

func newTally(kinds []predictor.Kind, sizes predictor.Sizes) *tally {
	t := &tally{stack: predictor.NewReturnStack(sizes)}
	for _, kind := range kinds {
		t.predictors = append(t.predictors, kind.New(sizes))
	}
	return t
}

// jump charges a jump to the program's cell at addr.
func (t *tally) jump(j layout.Jump, addr uint32) {
	t.ownJumps = t.ownJumps || j.Site > layout.EntrySite
	if j.Kind == layout.DirectCall || j.Kind == layout.IndirectCall {
		if t.stack.Call(j.Site); j.Kind == layout.DirectCall {
			return
		}
	}
	one := counts{dispatches: 1}
	if j.Kind == layout.Return {
		if t.returns++; t.stack.Return() != j.Target {
			one.misses = [maxPredictors]uint64{1, 1, 1}
		}
	} else {
		for i, p := range t.predictors {
			if p.Jump(j.Site, j.Target).Target != j.Target {
				one.misses[i] = 1
			}
		}
	}
	t.add(&one)
	if t.byCell != nil {
		cell := t.byCell[addr]
		if cell == nil {
			cell = new(counts)
			t.byCell[addr] = cell
		}
		cell.add(&one)
	}
}

// A Word is the dispatches made at the end of the instructions of one Forth word.
type Word struct {
	Name       string `json:"word"`
	Dispatches uint64 `json:"dispatches"`
	Misses     uint64 `json:"misses"`
}

// worstWords returns those that miss most on predictor n.
func (t *tally) worstWords(index forthmap.Index, n, most int) (words []Word) {
	byWord := map[forthmap.Word]*counts{}
	for addr, cell := range t.byCell {
		word, ok := index.At(addr)
		if !ok {
			word.Name = "(in no word)"
		}
		if byWord[word] == nil {
			byWord[word] = new(counts)
		}
		byWord[word].add(cell)
	}
	worst := slices.SortedFunc(maps.Keys(byWord), func(a, b forthmap.Word) int {
		return cmp.Or(cmp.Compare(byWord[b].misses[n], byWord[a].misses[n]), cmp.Compare(a.XT, b.XT))
	})
	for _, word := range worst[:min(most, len(worst))] {
		if c := byWord[word]; c.misses[n] > 0 {
			words = append(words, Word{symbolic.Printable(word.Name), c.dispatches, c.misses[n]})
		}
	}
	return words
}
