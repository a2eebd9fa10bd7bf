package fusion

import (
	"iter"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/codecache"
)

//go:generate go run ../gen/cmd -fuses

// A Table is the sequences that an engine has code for, sorted. It holds every
// single part. A sequence's index is its token.
type Table []Sequence

// Cover cuts s into as few of the table's sequences as it can, and returns them.
func (t Table) Cover(s Sequence) (pieces []Sequence) {
	// Working backwards, best[i] is the first piece of the best cover of s[i:].
	type choice struct{ length, pieces int }
	best := make([]choice, len(s)+1)
	for i := len(s) - 1; i >= 0; i-- {
		best[i] = choice{1, best[i+1].pieces + 1}
		for end, rest := i+2, t; end <= len(s); end++ {
			at, found := slices.BinarySearch(rest, s[i:end])
			if rest = rest[at:]; len(rest) == 0 || !strings.HasPrefix(string(rest[0]), string(s[i:end])) {
				break
			}
			if found && best[end].pieces < best[i].pieces {
				best[i] = choice{end - i, best[end].pieces + 1}
			}
		}
	}
	for i := 0; i < len(s); i += best[i].length {
		pieces = append(pieces, s[i:i+best[i].length])
	}
	return pieces
}

// Options returns the options for the cache of an engine that has this table.
func (t Table) Options() codecache.Options {
	return codecache.Options{SeparateStacks: true, Arithmetic: true, Fuse: t.fuse}
}

func (t Table) fuse(trace []codecache.Instr) {
	whole, _ := Spell(trace)
	for _, piece := range t.Cover(whole) {
		members := 0
		for range len(piece) {
			_, _, count := firstPart(trace[members:])
			members += count
		}
		for i := 1; i < members; i++ {
			trace[i].Joined = true
		}
		trace = trace[members:]
	}
}

// A Group is one use of a superinstruction.
type Group struct {
	Token    int
	Operands []uint32
	members  []codecache.Instr
}

// Last returns the only member that can be a jump.
func (g Group) Last() *codecache.Instr { return &g.members[len(g.members)-1] }

// Place records where the thread has put the group.
func (g Group) Place(pos uint32) {
	for i := range g.members {
		g.members[i].Pos = pos
	}
}

// Groups yields the superinstructions of a trace that the cache has had fused.
func (t Table) Groups(trace []codecache.Instr) iter.Seq[Group] {
	return func(yield func(Group) bool) {
		for start, end := 0, 1; start < len(trace); start, end = end, end+1 {
			for end < len(trace) && trace[end].Joined {
				end++
			}
			sequence, operands := Spell(trace[start:end])
			token, _ := slices.BinarySearch(t, sequence)
			if !yield(Group{token, operands, trace[start:end]}) {
				return
			}
		}
	}
}

// Sample returns a group for token whose operands are all zero.
func (t Table) Sample(token int) Group {
	return Group{token, make([]uint32, len(t[token])), make([]codecache.Instr, 1)}
}
