package predictor

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// lastPassMisses repeats targets from one jump, and counts the misses of the last pass.
func lastPassMisses(p Predictor, targets []uint32, passes int) (misses int) {
	for range passes {
		misses = 0
		for _, target := range targets {
			if p.Jump(0, target).Target != target {
				misses++
			}
		}
	}
	return misses
}

func randomTargets(n int) []uint32 {
	random, targets := rand.New(rand.NewPCG(1, uint64(n))), make([]uint32, n)
	for i := range targets {
		targets[i] = random.Uint32N(5)
	}
	return targets
}

func TestWhatEachLearns(t *testing.T) {
	run := func(n int) []uint32 { return append(slices.Repeat([]uint32{1}, n), 2) }
	for _, c := range []struct {
		name    string
		targets []uint32
		misses  []int // btb, two-level, ittage
	}{
		{"one target", []uint32{7}, []int{0, 0, 0}},
		{"two in turn", []uint32{1, 2}, []int{2, 0, 0}},
		{"a run that four targets span", run(4), []int{2, 0, 0}},
		{"a run that they do not", run(5), []int{2, 2, 0}},
		{"a run that 64 span", run(64), []int{2, 2, 0}},
		{"a run that no history spans", run(200), []int{2, 2, 1}},
	} {
		for i, kind := range Kinds() {
			if got := lastPassMisses(kind.New(UsualSizes()), c.targets, 100); got != c.misses[i] {
				t.Errorf("%s, %s: %d misses in a pass, not %d", c.name, kind.Name, got, c.misses[i])
			}
		}
	}
}

func TestITTAGELearnsWhatFits(t *testing.T) {
	for _, n := range []int{16, 32, 64, 128, 256} {
		if got := lastPassMisses(newITTAGE(UsualSizes()), randomTargets(n), 200); got > n/100 {
			t.Errorf("%d misses in a sequence of %d", got, n)
		}
	}
}

func TestNoneForeseesChance(t *testing.T) {
	const n = 50_000
	for _, kind := range Kinds() {
		if got := lastPassMisses(kind.New(UsualSizes()), randomTargets(n), 1); got < 0.79*n || got > 0.81*n {
			t.Errorf("%s misses %d of %d random targets of five", kind.Name, got, n)
		}
	}
}

func TestAFullBTBDropsTheOldest(t *testing.T) {
	b := newBTB(btbWays)
	for _, site := range []uint32{1, 2, 3, 4, 1, 5} {
		b.Jump(site, site)
	}
	if kept, dropped := b.Jump(1, 1).Target, b.Jump(2, 2).Target; kept != 1 || dropped != None {
		t.Errorf("the guesses are %d and %d", kept, dropped)
	}
}

func TestReturnStackForgetsTheDeepest(t *testing.T) {
	stack := NewReturnStack(Sizes{ReturnStack: 2})
	for site := range uint32(3) {
		stack.Call(site)
	}
	if got := []uint32{stack.Return(), stack.Return(), stack.Return()}; !slices.Equal(got, []uint32{2, 1, None}) {
		t.Errorf("the guesses are %d", got)
	}
}

func TestEverySizeWorksAtItsLimits(t *testing.T) {
	var sizes Sizes
	for _, size := range sizes.List() {
		for _, n := range []int{size.Least, size.Most} {
			sizes = UsualSizes()
			*size.Value = n
			for _, kind := range Kinds() {
				if !size.Valid() || lastPassMisses(kind.New(sizes), []uint32{3}, 2*longestHistory) != 0 {
					t.Errorf("%s with %s %d does not learn one target", kind.Name, size.Name, n)
				}
			}
		}
	}
}
