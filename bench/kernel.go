package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A kernel measures the cost of one dispatch. It repeats a pattern of
// instructions to fill a short loop and a long one, and runs both for the same
// number of passes. The difference in time, over the difference in
// instructions, leaves out the loop itself and entering the engine.
type kernel struct {
	name    string
	pattern string // instructions without operands
}

// Stack items live in memory, so a long chain such as 1+ 1+ 1+ would measure
// store forwarding instead.
var kernels = []kernel{
	// One opcode, which touches no memory.
	{"repeated", "DROP"},
	// Each opcode always has the same successor. The chain starts afresh from
	// constants, so that one repeat overlaps the next.
	{"distinct", "1 -1 - NEGATE DUP SWAP XOR 0= CELLS 2/ ABS +"},
	// What follows DROP can be told only from history. Nothing is loaded.
	{"mixed", "0 1 DROP -1 DROP CELL -CELL DROP 1 DROP DROP DROP"},
}

const (
	// The lengths are whole numbers of cells and of patterns. Even the short loop
	// is long for a branch history, so that both loops tend to pay for the same
	// misprediction at their end, and the long one still fits a level 1 cache.
	shortLoop = 240
	longLoop  = 720
	// A pair of loops takes a millisecond or so: far above the clock's grain,
	// and short enough that most pairs are never interrupted.
	kernelPasses = 500

	kernelMemory = 64 << 10
	// DROP climbs and pushes descend, so the stack starts with room on both sides.
	kernelStack = kernelMemory / 2
)

func (k kernel) identity() identity { return identity{family: "Dispatch", key: "kernel", name: k.name} }

// assemble makes a loop with length instructions of the pattern in each pass.
// It halts with the item at the bottom of its stack, which starts as 0.
func (k kernel) assemble(length int) ([]uint32, error) {
	repeats := length / len(strings.Fields(k.pattern))
	return isa.Assemble(fmt.Sprintf(`
		        %d SP! 0
		        %d 0 (DO)
		pass:   %s
		        %d SP!
		        (LOOP) pass
		        HALT`,
		kernelStack+cellBytes, kernelPasses, strings.Repeat(k.pattern+" ", repeats), kernelStack), machine.Origin)
}

func (k kernel) prepare(ctx context.Context, kind engines.Kind) (subject, error) {
	short, err := k.loop(ctx, shortLoop, kind)
	if err != nil {
		return nil, err
	}
	long, err := k.loop(ctx, longLoop, kind)
	if err != nil {
		return nil, errors.Join(err, short.image.close())
	}
	return &kernelSubject{short, long}, nil
}

// loop loads one length of the kernel on an engine, having learnt from the
// reference how it must end.
func (k kernel) loop(ctx context.Context, length int, kind engines.Kind) (*kernelLoop, error) {
	cells, err := k.assemble(length)
	if err != nil {
		return nil, err
	}
	judge := new(referee)
	reference, err := newKernelLoop(ctx, cells, engines.Reference(), judge)
	if err != nil {
		return nil, err
	}
	_, err = reference.run(ctx)
	if err := errors.Join(err, reference.image.close()); err != nil {
		return nil, err
	}
	return newKernelLoop(ctx, cells, kind, judge)
}

type kernelLoop struct {
	engine  string
	meter   meter
	image   image
	referee *referee
}

func newKernelLoop(ctx context.Context, cells []uint32, kind engines.Kind, judge *referee) (l *kernelLoop, err error) {
	l = &kernelLoop{engine: kind.Name, referee: judge}
	l.image, err = bareLoader(cells)(ctx, machine.Config{Memory: kernelMemory}, l.meter.around(kind))
	return l, err
}

func (l *kernelLoop) run(ctx context.Context) (reading, error) {
	var got outcome
	if err := l.image.run(ctx, &got); err != nil {
		return reading{}, err
	}
	one := l.meter.take()
	got.cycles = one.cycles
	return one, l.referee.check(l.engine, &got)
}

type kernelSubject struct{ short, long *kernelLoop }

// measure takes a run of each loop as one operation.
func (s *kernelSubject) measure(ctx context.Context, ops int) (sample, error) {
	var total reading
	slopes := make([]float64, ops)
	for i := range slopes {
		short, err := s.short.run(ctx)
		if err != nil {
			return sample{}, err
		}
		long, err := s.long.run(ctx)
		if err != nil {
			return sample{}, err
		}
		total.add(short)
		total.add(long)
		slopes[i] = slope(short, long)
	}
	// An interruption of either loop throws a slope far out, hence the median.
	return timeSample(ops, total, metric{median(slopes), "ns/dispatch"}), nil
}

// slope divides by instructions of the pattern, not by cycles: cycles include
// the NEXT that ends each cell, which a translating engine never dispatches.
func slope(short, long reading) float64 {
	return (long.nanoseconds() - short.nanoseconds()) / ((longLoop - shortLoop) * kernelPasses)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func (s *kernelSubject) close() error {
	return errors.Join(s.short.image.close(), s.long.image.close())
}
