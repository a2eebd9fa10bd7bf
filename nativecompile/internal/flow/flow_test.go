package flow

import (
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/isa"
)

// finder assembles source at 0, where its first word is.
func finder(t *testing.T, source string, warm bool) *Finder {
	t.Helper()
	cells, err := isa.Assemble(source, 0)
	if err != nil {
		t.Fatal(err)
	}
	return &Finder{Memory: append(cells, make([]uint32, 8)...), Warm: func(uint32) bool { return warm }}
}

func count(g *Graph, matches func(*Node) bool) int {
	return len(slices.DeleteFunc(slices.Clone(g.Nodes), func(n *Node) bool { return !matches(n) }))
}

func ends(g *Graph, end End) int { return count(g, func(n *Node) bool { return n.End == end }) }

const fib = "fib: DUP 2 < ?BRANCH more EXIT  more: DUP 1- CALL fib SWAP 2 - CALL fib + EXIT"

func TestSummaries(t *testing.T) {
	for source, want := range map[string]Summary{
		"+ + EXIT":                            {Returns: true, Effect: 2, EffectKnown: true},
		fib:                                   {Returns: true, EffectKnown: true},
		"f: DUP ?BRANCH z DUP CALL f z: EXIT": {Returns: true},
		"?DUP EXIT":                           {Returns: true},
		"?DUP 0= ?BRANCH z 1 z: EXIT":         {Returns: true, EffectKnown: true},
		"EXECUTE EXIT":                        {Returns: true},
		"R> DROP EXIT":                        {},
		"2 LIB EXIT":                          {},
	} {
		got := finder(t, source, true).Summarise(0)
		if got.Size = 0; got != want {
			t.Errorf("%s: got %+v, want %+v", source, got, want)
		}
	}
}

func TestShortWarmWordsAreInlined(t *testing.T) {
	const source = "CALL data @ CALL long EXIT  data: (CREATE) EXIT .cell 5\nlong: "
	long := strings.Repeat("1+ ", maxInlineWord) + "EXIT"
	if g := finder(t, source+long, true).Region(0); ends(g, Enter) != 1 || ends(g, Resume) != 1 || ends(g, Call) != 1 {
		t.Errorf("warm:\n%v", g)
	}
	if g := finder(t, source+long, false).Region(0); ends(g, Call) != 2 {
		t.Errorf("cold:\n%v", g)
	}
	if g := finder(t, fib, true).Region(0); ends(g, Enter) != 6 || ends(g, Call) != 8 {
		t.Errorf("recursive:\n%v", g)
	}
}

func TestDataAfterACallIsNotRead(t *testing.T) {
	g := finder(t, "CALL does .cell 0x2121\ndoes: R> @ EXIT", true).Region(0)
	if slices.ContainsFunc(g.Cells, func(cells [2]uint32) bool { return cells[0] == 4 }) {
		t.Errorf("read %v", g.Cells)
	}
}

func TestOnlyAnUnevenLoopStartsABase(t *testing.T) {
	for source, want := range map[string]int{"9 0 (DO) a: R@ + (LOOP) a EXIT": 1, "9 0 (DO) a: R@ (LOOP) a EXIT": 2} {
		g := finder(t, source, true).Region(0)
		bases, headers := count(g, func(n *Node) bool { return n.Base == n }), count(g, func(n *Node) bool { return n.Header })
		if bases != want || headers != 1 {
			t.Errorf("%s:\n%v", source, g)
		}
	}
}

func TestStaleContractIsKept(t *testing.T) {
	f := finder(t, "DROP EXIT", true)
	f.Summarise(0)
	f.Memory[0] = uint32(isa.Dup) | uint32(isa.Exit)<<8
	if g := f.Region(0); ends(g, Return) != 0 || ends(g, Dispatch) != 1 {
		t.Errorf("a return breaks the contract:\n%v", g)
	}
}
