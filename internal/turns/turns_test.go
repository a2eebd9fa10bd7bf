package turns

import (
	"io"
	"os"
	"path"
	"slices"
	"testing"
)

// A grantee is the input of a worker, and notes its turns.
type grantee struct {
	worker int
	turns  *[]int
}

func (g grantee) Write(p []byte) (int, error) {
	*g.turns = append(*g.turns, g.worker)
	return len(p), nil
}

func TestTheLeastPlaceGoesFirst(t *testing.T) {
	places := []Place{{2, "a", 0}, {1, "b", 0.5}, {1, "b", 0.25}, {1, "a", 1}}
	var got []int
	c := NewCoordinator(len(places))
	for worker, at := range places {
		if len(got) > 0 {
			t.Fatal("a turn began while a worker was still running")
		}
		c.Request(worker, at, grantee{worker, &got})
	}
	for i := range places {
		if len(got) != i+1 {
			t.Fatalf("turns %v after %d ended", got, i)
		}
		c.Leave(got[i])
	}
	if want := []int{3, 2, 1, 0}; !slices.Equal(got, want) {
		t.Errorf("turns %v, want %v", got, want)
	}
}

func TestTiesFavourNoWorker(t *testing.T) {
	var firsts []int
	for range 3000 {
		c := NewCoordinator(3)
		for worker := range 3 {
			c.Request(worker, Place{}, grantee{worker, &firsts})
		}
	}
	counts := map[int]int{}
	for _, worker := range firsts {
		counts[worker]++
	}
	// A fair count is below 800 less than once in 10¹⁴.
	if min(counts[0], counts[1], counts[2]) < 800 {
		t.Errorf("first turns: %v", counts)
	}
}

func TestWorkersThatAreGoneHoldNobodyUp(t *testing.T) {
	reader, hungUp := io.Pipe()
	reader.Close()
	var got []int
	c := NewCoordinator(4)
	c.Request(0, Place{Round: 1}, hungUp)
	c.Request(1, Place{Round: 2}, grantee{1, &got})
	c.Request(2, Place{Round: 3}, grantee{2, &got})
	c.Leave(1)
	c.Leave(3)
	if !slices.Equal(got, []int{2}) {
		t.Errorf("turns %v, want only worker 2's", got)
	}
}

func TestVersionCanBeReadFromTheSource(t *testing.T) {
	source, err := os.ReadFile(path.Join("../..", VersionFile))
	if got := VersionIn(source); err != nil || got != Version || VersionIn(nil) != 0 {
		t.Errorf("read version %d (error %v), want %d", got, err, Version)
	}
}
