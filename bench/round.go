package bench

import (
	"cmp"
	"context"
	"errors"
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

// A long sample has no more slices than this, which keeps that cost down for a large program.
const mostSlices = 32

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
			if s, ok := t.subject.(*kernelSubject); ok && t.id.family == dispatchFamily && !s.folded {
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
	resume   func() (progress float64, more bool)
	progress float64 // from 0 to 1
	line     *string
	err      error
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
		t := &turnTaker{trial: row[i], line: &lines[i]}
		resume, stop := iter.Pull(func(yield func(float64) bool) { t.err = t.sample(ctx, counters, yield) })
		defer stop()
		t.resume, waiting = resume, append(waiting, t)
	}
	for len(waiting) > 0 {
		t := slices.MinFunc(waiting, func(a, b *turnTaker) int { return cmp.Compare(a.progress, b.progress) })
		progress := t.progress
		if !t.isSliced() {
			progress = float64(len(row)-len(waiting)) / float64(len(row))
		}
		if err := c.takeTurn(ctx, t.id, progress); err != nil {
			return cmp.Or(c.write(lines), err)
		}
		if t.progress == 0 {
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

// takeTurn lets any other measuring processes catch up.
func (c *comparison) takeTurn(ctx context.Context, id identity, progress float64) error {
	at := turns.Place{Round: c.round, Benchmark: id.fullName(), Progress: progress}
	if at.Round == c.place.Round && at.Benchmark == c.place.Benchmark {
		at.Progress = max(at.Progress, c.place.Progress)
	}
	c.place = at
	return turns.Take(ctx, at)
}

// isSliced reports whether the trial's sample may be interrupted by others. Copies
// of a program that changes files would spoil each other's.
func (t *trial) isSliced() bool {
	s, ok := t.subject.(*programSubject)
	return ok && !s.world.files.changed
}

func (t *turnTaker) sample(ctx context.Context, counters *counters, yield func(progress float64) bool) (err error) {
	var got sample
	if s, ok := t.subject.(*programSubject); ok {
		if err := s.place(ctx); err != nil {
			return err
		}
		var plan slicing
		if t.isSliced() {
			plan = s.planSlices(t.ops, t.sliceTime, yield)
		}
		got, err = s.measureInSlices(ctx, t.ops, counters, plan)
	} else {
		got, err = t.subject.measure(ctx, t.ops)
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

// planSlices makes slices of equal time, not of equal cycles, so that refilling
// the caches costs a fast engine no greater share than a slow one.
func (s *programSubject) planSlices(ops int, length time.Duration, yield func(progress float64) bool) slicing {
	whole := time.Duration(ops) * s.lastRun
	count := min(mostSlices, max(1, whole/cmp.Or(length, sliceTime)))
	if length != 0 {
		count = max(1, whole/length)
	}
	done := 0.0
	return slicing{
		cycles: uint64(ops)*s.got.cycles/uint64(count) + 1,
		pause: func() error {
			if done++; !yield(done / float64(count)) {
				return errAbandoned
			}
			return nil
		},
	}
}
