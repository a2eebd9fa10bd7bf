package turns

import (
	"cmp"
	"io"
	"math/rand/v2"
	"sync"
)

func (p Place) compare(other Place) int {
	return cmp.Or(cmp.Compare(p.Round, other.Round), cmp.Compare(p.Benchmark, other.Benchmark), cmp.Compare(p.Progress, other.Progress))
}

// A Coordinator lets one worker run at a time: the one at the least place, or a
// random one of those. Workers with different work to do thus stay in step.
// Its methods may be called from any goroutine.
type Coordinator struct {
	mu      sync.Mutex
	running map[int]bool
	waiting map[int]waiter
}

type waiter struct {
	at    Place
	input io.Writer
}

// NewCoordinator expects workers numbered from 0. None has a turn until all have asked or left.
func NewCoordinator(workers int) *Coordinator {
	c := &Coordinator{running: map[int]bool{}, waiting: map[int]waiter{}}
	for worker := range workers {
		c.running[worker] = true
	}
	return c
}

// Request ends a worker's turn. Its next is granted through its input.
func (c *Coordinator) Request(worker int, at Place, input io.Writer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.running, worker)
	c.waiting[worker] = waiter{at, input}
	c.grant()
}

// Leave forgets a worker that has ended, in its turn or while it waited.
func (c *Coordinator) Leave(worker int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.running, worker)
	delete(c.waiting, worker)
	c.grant()
}

func (c *Coordinator) grant() {
	for len(c.running) == 0 && len(c.waiting) > 0 {
		next, ties := 0, 0
		for worker, w := range c.waiting {
			switch order := w.at.compare(c.waiting[next].at); {
			case ties == 0 || order < 0:
				next, ties = worker, 1
			case order == 0:
				if ties++; rand.IntN(ties) == 0 {
					next = worker
				}
			}
		}
		// A worker that has hung up loses its turn.
		if _, err := c.waiting[next].input.Write([]byte{'\n'}); err == nil {
			c.running[next] = true
		}
		delete(c.waiting, next)
	}
}
