package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A kernel measures the cost of one thing with two loops that differ only in
// how much of it they do. Taking the difference leaves out the loop itself and
// entering the engine.
type kernel struct {
	id         identity
	unit       string // of the thing: the results are ns/UNIT and cycles/UNIT
	less, more loop
	extra      float64 // how many more of the thing a run of more does
}

// A loop is bForth that is repeated for a number of passes.
type loop struct {
	body      func() string // called only if the loop is used: some are long
	passes    int
	unchecked bool

	cells   []uint32
	referee referee
}

const (
	kernelMemory = 128 << 10
	// DROP climbs and pushes descend, so the stack starts with room on both sides.
	kernelStack = kernelMemory - 16<<10
)

var resetStack = fmt.Sprintf(" %d SP! ", kernelStack)

func (k *kernel) identity() identity { return k.id }

func (k *kernel) prepare(ctx context.Context, kind engines.Kind) (subject, error) {
	less, err := k.less.load(ctx, kind)
	if err != nil {
		return nil, err
	}
	more, err := k.more.load(ctx, kind)
	if err != nil {
		return nil, errors.Join(err, less.image.close())
	}
	return &kernelSubject{kernel: k, less: less, more: more, folded: kind.Optimises}, nil
}

// load puts the loop on an engine, having learnt from the reference how it must end.
func (l *loop) load(ctx context.Context, kind engines.Kind) (*loadedLoop, error) {
	if l.cells == nil {
		if err := l.learn(ctx); err != nil {
			return nil, err
		}
	}
	loaded := &loadedLoop{engine: kind.Name, referee: &l.referee}
	var err error
	loaded.image, err = bareLoader(l.cells)(ctx, machine.Config{Memory: kernelMemory, Unchecked: l.unchecked}, loaded.meter.around(kind))
	return loaded, err
}

// assemble makes the loop, which halts with the 0 at the bottom of its stack.
func (l *loop) assemble() (err error) {
	l.cells, err = isa.Assemble(fmt.Sprintf(`
		        %d SP! 0
		        %d 0 (DO)
		pass:   %s %s
		        (LOOP) pass
		        HALT
		leaf:   EXIT`,
		kernelStack+cellBytes, l.passes, l.body(), resetStack), machine.Origin)
	return err
}

func (l *loop) learn(ctx context.Context) error {
	if err := l.assemble(); err != nil {
		return err
	}
	reference, err := l.load(ctx, engines.Reference())
	if err != nil {
		return err
	}
	_, err = reference.run(ctx)
	return errors.Join(err, reference.image.close())
}

type loadedLoop struct {
	engine  string
	meter   meter
	image   image
	referee *referee
}

func (l *loadedLoop) run(ctx context.Context) (reading, error) {
	var got outcome
	if err := l.image.run(ctx, &got); err != nil {
		return reading{}, err
	}
	one := l.meter.take()
	got.cycles = one.cycles
	return one, l.referee.check(l.engine, &got)
}

type kernelSubject struct {
	*kernel
	less, more *loadedLoop
	folded     bool // the engine compiles away what the kernel is there to measure

	lessRuns, moreRuns []reading // since the last sample
}

// gather does operations: each is a run of both loops.
func (s *kernelSubject) gather(ctx context.Context, ops int) error {
	counters := openCounters()
	defer counters.close()
	s.less.meter.counters, s.more.meter.counters = counters, counters
	defer func() { s.less.meter.counters, s.more.meter.counters = nil, nil }()
	for range ops {
		less, err := s.less.run(ctx)
		if err != nil {
			return err
		}
		more, err := s.more.run(ctx)
		if err != nil {
			return err
		}
		s.lessRuns, s.moreRuns = append(s.lessRuns, less), append(s.moreRuns, more)
	}
	return nil
}

// visit adds a little to the next sample. Its first operation retrains the predictor.
func (s *kernelSubject) visit(ctx context.Context) error { return s.gather(ctx, 2) }

func (s *kernelSubject) measure(ctx context.Context, ops int) (sample, error) {
	if err := s.gather(ctx, ops); err != nil {
		return sample{}, err
	}
	var total reading
	for _, one := range slices.Concat(s.lessRuns, s.moreRuns) {
		total.add(one)
	}
	ops, less, more := len(s.lessRuns), undisturbed(s.lessRuns), undisturbed(s.moreRuns)
	s.lessRuns, s.moreRuns = s.lessRuns[:0], s.moreRuns[:0]
	if s.folded {
		return timeSample(ops, total, metric{1, "folded"}), nil
	}
	ns, clocks := (more.nanoseconds()-less.nanoseconds())/s.extra, float64(more.counts.cycles-less.counts.cycles)/s.extra
	if more.counts.cycles == 0 || less.counts.cycles == 0 {
		clocks = ns * cyclesPerNanosecond()
	}
	return timeSample(ops, total, metric{ns, "ns/" + s.unit}, metric{clocks, "cycles/" + s.unit}), nil
}

// undisturbed returns the run that a tenth of them beat. All do the same work, and
// an interruption or a busy neighbour can only slow one down.
func undisturbed(runs []reading) reading {
	slices.SortFunc(runs, func(a, b reading) int { return cmp.Compare(a.elapsed, b.elapsed) })
	return runs[len(runs)/10]
}

func (s *kernelSubject) close() error {
	return errors.Join(s.less.image.close(), s.more.image.close())
}
