package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// A program is a benchmark whose operation is one run of a workload or of what
// a user brought.
type program struct {
	name, version string
	load          loader
	referee       referee
	result        []int32 // the stack that a workload must leave

	user       *userProgram    // nil for a workload
	findings   *findings       // nil until a user's program has been studied
	recompiles bool            // a run after the first made an engine discard its translations
	studied    *programSubject // on which it was, until prepare takes that
}

func (p *program) identity() identity {
	return identity{family: programFamily, key: "workload", name: p.name, version: p.version, users: p.user != nil}
}

// start loads the program on a new engine.
func (p *program) start(ctx context.Context, kind engines.Kind) (s *programSubject, err error) {
	s = &programSubject{program: p, engine: kind.Name, compiles: kind.Optimises && kind.NeedsExecutableMemory}
	cfg, factory := machine.Config{Output: &s.got.output}, s.meter.around(kind)
	if p.user != nil {
		factory = s.world.grant(&cfg, p.user, factory)
	}
	s.image, err = p.load(ctx, cfg, factory)
	return s, err
}

// open loads the program, and notes the state from which every run will start.
func (p *program) open(ctx context.Context, kind engines.Kind) (*programSubject, error) {
	s, err := p.start(ctx, kind)
	if err != nil {
		return nil, err
	}
	s.holdsFiles = s.world.files.anyOpen()
	if err := s.image.machine().Close(); err != nil { // BYE leaves the source open
		return nil, errors.Join(err, s.close())
	}
	s.world.mark()
	s.loaded, _ = core.FootprintOf(s.meter.Engine)
	var unused []span
	if p.user == nil {
		unused = unusedByWorkloads(s.image.machine())
	}
	s.snapshot = takeSnapshot(s.image.machine(), unused)
	s.meter.take() // Loading is not measured.
	return s, nil
}

func (p *program) prepare(ctx context.Context, kind engines.Kind) (_ subject, err error) {
	if p.user != nil && p.findings == nil {
		if err := p.study(ctx, kind); err != nil {
			return nil, err
		}
	}
	s := p.studied
	if s != nil && s.engine == kind.Name {
		p.studied = nil
	} else if s, err = p.open(ctx, kind); err != nil {
		return nil, err
	}
	if s.compiles && !p.coldEveryRun() {
		if err := s.settle(ctx); err != nil {
			return nil, errors.Join(err, s.close())
		}
	}
	return s, nil
}

// check holds a run to the workload's result, and to the runs that judge has seen.
func (p *program) check(judge *referee, engine string, got *outcome) error {
	if p.result != nil && !slices.Equal(got.stack, p.result) {
		return fmt.Errorf("wrong result %s, not %v", stackPicture(got.stack), p.result)
	}
	return judge.check(engine, got)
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
		// A large program always has some word that is run just often enough to get hot.
		if footprint, _ := core.FootprintOf(s.meter.Engine); footprint.Flushes != last.Flushes || footprint.Bytes > last.Bytes+last.Bytes/50 {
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
	compiles bool // hot code only
	meter    meter
	image    image
	snapshot *snapshot
	got      outcome
	world    surroundings

	loaded     core.Footprint // as loading left it
	holdsFiles bool           // loading left a file open
	lastRun    time.Duration  // 0 before the first
}

// isWarm reports whether the runs so far are all the warming up that is worth its time.
func (s *programSubject) isWarm() bool { return s.lastRun >= slowRun || s.coldEveryRun() }

func (s *programSubject) measure(ctx context.Context, ops int) (sample, error) {
	counters := openCounters()
	defer counters.close()
	return s.measureInSlices(ctx, ops, counters, slicing{})
}

// place moves the machine code of an engine that makes any, so that where it
// lies is part of the noise and not of the result.
func (s *programSubject) place(ctx context.Context, seed uint64) error {
	placed, err := core.Place(s.meter.Engine, seed)
	if placed && err == nil && !s.isWarm() {
		_, err = s.runOnce(ctx)
	}
	return err
}

// allocations counts what the process allocates between each start and stop.
type allocations struct {
	bytes, count uint64
	stats        runtime.MemStats
}

func (a *allocations) start() {
	runtime.ReadMemStats(&a.stats)
	a.bytes, a.count = a.bytes-a.stats.TotalAlloc, a.count-a.stats.Mallocs
}

func (a *allocations) stop() {
	runtime.ReadMemStats(&a.stats)
	a.bytes, a.count = a.bytes+a.stats.TotalAlloc, a.count+a.stats.Mallocs
}

func (s *programSubject) measureInSlices(ctx context.Context, ops int, counters *counters, plan slicing) (sample, error) {
	var total reading
	var allocated allocations
	if pause := plan.pause; pause != nil {
		plan.pause = func() error {
			allocated.stop()
			defer allocated.start()
			return pause()
		}
	}
	s.meter.counters, s.meter.slicing, s.meter.inSlice = counters, plan, 0
	defer func() { s.meter.counters, s.meter.slicing = nil, slicing{} }()
	ranBefore := s.lastRun > 0
	was, _ := core.FootprintOf(s.meter.Engine)
	allocated.start()
	for range ops {
		one, err := s.runOnce(ctx)
		if err != nil {
			return sample{}, err
		}
		total.add(one)
	}
	allocated.stop()
	is, _ := core.FootprintOf(s.meter.Engine)
	switch translating := is.Time - was.Time; {
	case ranBefore && is.Flushes >= was.Flushes+ops:
		s.recompiles = true
	case is.Flushes == s.loaded.Flushes && translating < total.elapsed:
		// Code that runs a few times in each run gets hot long after the rest. It
		// is compiled once and for all, which is no part of a warm run.
		total.elapsed -= translating
	}
	// Allocations round down, as they do in package testing.
	return timeSample(ops, total,
		metric{100 * float64(total.delegated) / float64(total.cycles), "ref-%"},
		hostShare(total.host, total.elapsed),
		metric{float64(allocated.bytes / uint64(ops)), "B/op"},
		metric{float64(allocated.count / uint64(ops)), "allocs/op"},
	), nil
}

func (s *programSubject) runOnce(ctx context.Context) (reading, error) {
	s.got = outcome{stack: s.got.stack[:0]}
	if err := s.image.run(ctx, &s.got); err != nil {
		return reading{}, err
	}
	one := s.meter.take()
	s.got.cycles, s.lastRun = one.cycles, one.elapsed
	if err := s.check(&s.referee, s.engine, &s.got); err != nil {
		return reading{}, err
	}
	return one, cmp.Or(s.snapshot.restore(), s.world.rewind())
}

// hostShare is capped because the time in host routines is an estimate.
func hostShare(host, whole time.Duration) metric {
	return metric{min(100, 100*float64(host)/float64(max(whole, 1))), "host-%"}
}

func (s *programSubject) close() error { return s.image.close() }
