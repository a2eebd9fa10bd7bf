package minimal

import (
	"context"
	"fmt"
	"slices"
)

// A Round is one run in the experiment.
type Round struct {
	Promoted   string // the word that became a primitive for this run; empty in the first
	Primitives int    // call included
	Dispatches uint64
	Phases     uint64
}

// Experiment is the one that the paper proposes. It profiles p, promotes the
// derived word whose body takes the most dispatches, and repeats until the
// program spends none in a word that can be promoted.
func Experiment(ctx context.Context, p *Program, limit uint64) ([]Round, error) {
	var rounds []Round
	var promoted []string
	var want []int32
	for next := (Round{}); ; {
		m, err := NewMachine(p, promoted...)
		if err != nil {
			return nil, err
		}
		spent, err := m.profile(ctx, limit)
		if err != nil {
			return nil, err
		}
		if len(rounds) == 0 {
			want = m.Stack()
		} else if got := m.Stack(); !slices.Equal(got, want) {
			return nil, fmt.Errorf("with %s promoted, the program leaves %d and not %d", next.Promoted, got, want)
		}
		rounds = append(rounds, Round{next.Promoted, primitives + 1 + len(promoted), m.Dispatches, m.Phases})

		var most uint64
		for i, w := range p.words {
			if w.derived && opcode(w.name) >= primitives && spent[i] > most && !slices.Contains(promoted, w.name) {
				next.Promoted, most = w.name, spent[i]
			}
		}
		if most == 0 {
			return rounds, nil
		}
		promoted = append(promoted, next.Promoted)
	}
}

// profile runs m, and returns the dispatches made inside each word and those that
// it calls. That is exactly what promoting the word would save.
func (m *Machine) profile(ctx context.Context, limit uint64) ([]uint64, error) {
	// Words rewrite the return stack, so the calls in progress are tracked here.
	type frame struct {
		word  int
		start uint64
	}
	im := m.image
	frames := []frame{{word: len(im.words) - 1}}
	spent, active := make([]uint64, len(im.words)), make([]int, len(im.words))
	leave := func() {
		f := frames[len(frames)-1]
		frames = frames[:len(frames)-1]
		if active[f.word]--; active[f.word] == 0 { // the outermost of a recursion counts for all
			spent[f.word] += m.Dispatches - f.start
		}
	}
	inside := func(word int) bool { return m.IP >= im.starts[word] && m.IP < im.starts[word+1] }
	exit := uint32(opcode("exit") + 1)
	return spent, m.run(ctx, limit, func(uint32) error {
		if m.IR >= origin {
			if word := im.wordAt(m.IR); word >= 0 && len(frames) < maxDepth {
				frames = append(frames, frame{word, m.Dispatches})
				active[word]++
			}
			return nil
		}
		if m.IR == exit && len(frames) > 1 {
			leave()
		}
		for len(frames) > 1 && !inside(frames[len(frames)-1].word) {
			leave()
		}
		return nil
	})
}
