package bench

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/core"
	"github.com/beetlelab/beetle/machine"
)

// A program is a benchmark whose operation is one run of a workload or of a
// user's file.
type program struct {
	name, version string
	load          loader
	// result is the stack that a workload must leave. It is nil for a user's
	// file, which alone gets access to other files.
	result  []int32
	referee referee
}

func (p *program) identity() identity { return identity{"Program", "workload", p.name, p.version} }

func (p *program) prepare(ctx context.Context, kind engines.Kind) (subject, error) {
	s := &programSubject{program: p, engine: kind.Name}
	cfg := machine.Config{Output: &s.got.output}
	if p.result == nil {
		cfg.Files = machine.HostFiles()
	}
	var err error
	if s.image, err = p.load(ctx, cfg, s.meter.around(kind)); err != nil {
		return nil, err
	}
	s.snapshot = takeSnapshot(s.image.machine())
	s.meter.take() // Loading is not measured.
	if kind.Optimises && kind.NeedsExecutableMemory {
		if err := s.settle(ctx); err != nil {
			return nil, errors.Join(err, s.close())
		}
	}
	return s, nil
}

// settle runs the program until an engine that compiles only hot code has
// nothing more to compile. Such an engine may wait for millions of cycles
// between one region and the next.
func (s *programSubject) settle(ctx context.Context) error {
	const quietCycles, quietRuns, patience = 50_000_000, 20_000, 3 * time.Second
	var last core.Footprint
	var cycles, runs uint64
	for start := now(); cycles < quietCycles && runs < quietRuns && now()-start < patience; {
		one, err := s.runOnce(ctx)
		if err != nil {
			return err
		}
		cycles, runs = cycles+one.cycles, runs+1
		if footprint, _ := core.FootprintOf(s.meter.Engine); footprint != last {
			if footprint.Flushes > last.Flushes && last.Flushes > 0 {
				break // The program changes its code, and would never settle.
			}
			cycles, runs, last = 0, 0, footprint
		}
	}
	return nil
}

type programSubject struct {
	*program
	engine   string
	meter    meter
	image    image
	snapshot *snapshot
	got      outcome
}

func (s *programSubject) measure(ctx context.Context, ops int) (sample, error) {
	s.meter.counters = openCounters()
	defer s.meter.stopCounting()
	var total reading
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range ops {
		one, err := s.runOnce(ctx)
		if err != nil {
			return sample{}, err
		}
		total.add(one)
	}
	runtime.ReadMemStats(&after)
	// Allocations round down, as they do in package testing.
	return timeSample(ops, total,
		metric{100 * float64(total.delegated) / float64(total.cycles), "ref-%"},
		metric{float64((after.TotalAlloc - before.TotalAlloc) / uint64(ops)), "B/op"},
		metric{float64((after.Mallocs - before.Mallocs) / uint64(ops)), "allocs/op"},
	), nil
}

func (s *programSubject) runOnce(ctx context.Context) (reading, error) {
	s.got = outcome{stack: s.got.stack[:0]}
	if err := s.image.run(ctx, &s.got); err != nil {
		return reading{}, err
	}
	one := s.meter.take()
	s.got.cycles = one.cycles
	if s.result != nil && !slices.Equal(s.got.stack, s.result) {
		return reading{}, fmt.Errorf("wrong result %s, not %v", stackPicture(s.got.stack), s.result)
	}
	if err := s.referee.check(s.engine, &s.got); err != nil {
		return reading{}, err
	}
	return one, s.snapshot.restore()
}

func (s *programSubject) close() error { return s.image.close() }
