package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"iter"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/beetlelab/beetle/internal/turns"
)

// Engines take turns at a program in slices of about this long. The machine
// drifts more slowly. In shorter slices an engine is still refilling the caches
// and the predictor that the others emptied: see BenchmarkSlices.
const sliceTime = 4 * time.Millisecond

// Compiled code runs more of the program in that time, and so has more to refill.
const compiledSlices = 4

// A long sample has no more slices than this, which keeps that cost down for a large program.
const mostSlices = 32

var placements = maphash.MakeSeed()

var errAbandoned = errors.New("the round was given up")

// sampleRound takes a sample of every row.
func (c *comparison) sampleRound(ctx context.Context) error {
	for _, row := range c.rows {
		if !c.isDue(row[0].id) {
			continue
		}
		if err := c.sampleRow(ctx, row); err != nil {
			return err
		}
		if row[0].id.family == programFamily {
			if err := c.visitKernels(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// isDue spreads the samples of a benchmark that takes few over all the rounds.
func (c *comparison) isDue(id identity) bool {
	count := c.opts.Count
	taken := count
	if id.sparing {
		taken = min(count, max(fewestSamples, count*fewestSamples/DefaultCount))
	}
	return c.round*taken/count > (c.round-1)*taken/count
}

// visitKernels spreads the dispatch kernels' operations between the programs, so
// that each sample meets the machine at its quietest.
func (c *comparison) visitKernels(ctx context.Context) error {
	for _, row := range c.rows {
		for _, t := range row {
			if s, ok := t.subject.(*kernelSubject); ok && (t.id.family == dispatchFamily || t.id.name == "dispatch") && !s.folded {
				if err := s.visit(ctx); err != nil {
					return t.explain(err)
				}
			}
		}
	}
	return nil
}

// A turnTaker is a trial in the middle of its sample.
type turnTaker struct {
	*trial
	placement uint64 // the seed
	begun     bool
	resume    func() (progress float64, more bool)
	progress  float64 // from 0 to 1
	line      *string
	err       error
}

// sampleRow samples the engines by turns: always the one that is furthest behind,
// so that all their samples span the same time. It writes them in the order given,
// because benchstat takes the first that it meets as the baseline.
func (c *comparison) sampleRow(ctx context.Context, row []*trial) error {
	counters := openCounters()
	defer counters.close()
	lines := make([]string, len(row))
	var waiting []*turnTaker
	for _, i := range rand.Perm(len(row)) {
		t := &turnTaker{trial: row[i], line: &lines[i], placement: c.placement(row[i].engine)}
		resume, stop := iter.Pull(func(yield func(float64) bool) { t.err = t.sample(ctx, counters, yield) })
		defer stop()
		t.resume, waiting = resume, append(waiting, t)
		t.progress, _ = resume() // only as far as its plan
	}
	for len(waiting) > 0 {
		t := slices.MinFunc(waiting, func(a, b *turnTaker) int { return cmp.Compare(a.progress, b.progress) })
		if err := c.takeTurn(ctx, t.id, t.progress); err != nil {
			return cmp.Or(c.write(lines), err)
		}
		if !t.begun {
			t.begun = true
			c.announce(t.trial, "")
		}
		var more bool
		if t.progress, more = t.resume(); more {
			continue
		}
		if t.err != nil && !errors.Is(t.err, errPeerLeftOut) {
			return cmp.Or(c.write(lines), t.explain(t.err))
		}
		waiting = slices.DeleteFunc(waiting, func(other *turnTaker) bool { return other == t })
	}
	return c.write(lines)
}

// placement is the same for all of an engine's programs in a round, as it is in a
// real run. So the luck of it shows in the spread of the rounds.
func (c *comparison) placement(engine string) uint64 {
	return maphash.String(placements, fmt.Sprint(c.round, engine))
}

// takeTurn lets any other measuring processes catch up.
func (c *comparison) takeTurn(ctx context.Context, id identity, progress float64) error {
	return turns.Take(ctx, turns.Place{Round: c.round, Benchmark: id.fullName(), Progress: progress})
}

// sample yields before each slice, with how far through the sample that belongs.
func (t *turnTaker) sample(ctx context.Context, counters *counters, yield func(progress float64) bool) (err error) {
	count, done, offset := t.slices(), 0.0, rand.Float64()
	pause := func() error {
		if done++; !yield((done - offset) / float64(count)) {
			return errAbandoned
		}
		return nil
	}
	if err := pause(); err != nil {
		return err
	}
	var got sample
	if s, ok := t.subject.(*programSubject); !ok {
		got, err = t.subject.measure(ctx, t.ops)
	} else if err = s.place(ctx, t.placement); err == nil {
		var plan slicing
		if count > 1 {
			plan = slicing{uint64(t.ops)*s.got.cycles/uint64(count) + 1, pause}
		}
		got, err = s.measureInSlices(ctx, t.ops, counters, plan)
	}
	if err == nil {
		*t.line = resultLine(resultName(t.id, t.engine), got)
	}
	return err
}

// A slicing interrupts a sample every so many cycles. The zero value never does.
type slicing struct {
	cycles uint64
	pause  func() error
}

// slices says how many to cut a sample into. They are of equal time on all engines,
// not of equal cycles, so that refilling the caches costs each the same share.
func (t *trial) slices() int {
	s, ok := t.subject.(*programSubject)
	if !ok || s.world.files.changed { // Copies of that program would spoil each other's files.
		return 1
	}
	whole, length := time.Duration(t.ops)*s.lastRun, t.sliceTime
	if length == 0 {
		length = max(sliceTime, whole/mostSlices)
	}
	if s.compiles {
		length *= compiledSlices
	}
	return max(1, int(whole/length))
}
