package bench

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/beetlelab/beetle/engines"
)

const cellBytes = 4

const programFamily, dispatchFamily = "Program", "Dispatch"

// A benchmark is one row of the comparison: something that every engine runs.
type benchmark interface {
	identity() identity
	// prepare loads the benchmark on a new engine. It runs no operation.
	prepare(ctx context.Context, kind engines.Kind) (subject, error)
}

// A subject is a benchmark loaded on one engine.
type subject interface {
	// measure does ops operations, checks each one, and describes their average.
	measure(ctx context.Context, ops int) (sample, error)
	close() error
}

// An identity places a benchmark in the results: BenchmarkFAMILY/KEY=NAME.
type identity struct {
	family, key, name string
	version           string // if not empty, the configuration line KEY-NAME
	users             bool   // it is a program that the user brought
	sparing           bool   // it is slow and was not asked for by name, so it takes fewer samples
}

func (id identity) fullName() string { return id.family + "/" + id.name }

type sparingly struct{ benchmark }

func (s sparingly) identity() identity {
	id := s.benchmark.identity()
	id.sparing = true
	return id
}

// caseName is the part of a result's name that follows the family.
func (id identity) caseName(engine string) string {
	return fmt.Sprintf("%s=%s/engine=%s", id.key, id.name, engine)
}

// choice is the name that selects the benchmark: its own, or its family's.
func (id identity) choice() string {
	if id.family == programFamily || id.family == dispatchFamily {
		return id.name
	}
	return strings.ToLower(id.family)
}

// sampleTime is about how long a sample repeats its operation. Kernels take the
// median of many brief operations, so they need less.
func (id identity) sampleTime() time.Duration {
	switch {
	case id.users:
		return 30 * time.Millisecond
	case id.family == dispatchFamily, id.family == "Anatomy":
		return 5 * time.Millisecond
	case id.family == "Sweep":
		return 2 * time.Millisecond
	}
	return 10 * time.Millisecond
}

// A sample is one line of results.
type sample struct {
	ops     int
	metrics []metric
	cycles  uint64 // in one operation
}

type metric struct {
	value float64
	unit  string
}

// timeSample starts a sample with the metrics that every benchmark has.
func timeSample(ops int, total reading, more ...metric) sample {
	metrics := []metric{
		{total.nanoseconds() / float64(ops), "ns/op"},
		{total.nanoseconds() / float64(total.cycles), "ns/instr"},
	}
	if counted := total.counts; counted.cycles > 0 {
		metrics = append(metrics,
			metric{float64(counted.instructions) / float64(total.cycles), "cpu-instrs/instr"},
			metric{float64(counted.branchMisses) / float64(total.cycles), "branch-misses/instr"})
	}
	return sample{ops, append(metrics, more...), total.cycles / uint64(ops)}
}

// catalogue returns the benchmarks of a default run, ready for one comparison.
func catalogue(firstRunCommand []string) []benchmark {
	var all []benchmark
	for _, w := range workloads {
		all = append(all, w.program(w.source()))
	}
	all = append(append(all, minimalWorkload()), kernelsAndFamilies()...)
	for _, w := range applications {
		all = append(all, &firstRun{of: w.program(w.source()), command: firstRunCommand})
	}
	return all
}

func kernelsAndFamilies() (all []benchmark) {
	for _, k := range slices.Concat(dispatchKernels(), anatomyKernels(), sweepKernels()) {
		all = append(all, k)
	}
	return append(all, deployment{workloadNamed("words")}, parallel{workloadNamed("sort")})
}

// Names lists the built-in workloads and dispatch kernels, and then the families
// that are chosen whole.
func Names() []string {
	// Every start of the command asks, so no workload is read or compiled here.
	var names []string
	for _, w := range workloads {
		names = append(names, w.name)
	}
	names = append(names, minimalName)
	for _, b := range kernelsAndFamilies() {
		names = append(names, b.identity().choice())
	}
	return append(slices.Compact(names), firstRunChoice)
}

// choose returns the named built-in benchmarks and then the user's programs, or
// the catalogue if it is given neither. The second list is the user's programs.
func choose(opts Options) (chosen []benchmark, programs []*program, err error) {
	known, names := Names(), opts.Workloads
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, nil, fmt.Errorf("%w %q (known: %s)", ErrUnknownWorkload, name, strings.Join(known, ", "))
		}
	}
	if programs, err = userPrograms(opts, known); err != nil {
		return nil, nil, err
	}
	chosen = catalogue(opts.FirstRunCommand)
	if len(names)+len(programs) > 0 {
		chosen = slices.DeleteFunc(chosen, func(b benchmark) bool { return !slices.Contains(names, b.identity().choice()) })
	} else {
		for i, b := range chosen {
			if family := b.identity().family; family == firstRunFamily || family == "Sweep" || family == "Deploy" || family == "Parallel" {
				chosen[i] = sparingly{b}
			}
		}
	}
	var own []benchmark
	for _, w := range workloads {
		if slices.Contains(names, w.name) && slices.Contains(names, firstRunChoice) {
			own = append(own, &firstRun{of: w.program(w.source()), command: opts.FirstRunCommand})
		}
	}
	for _, p := range programs {
		own = append(own, p, &firstRun{of: p, command: opts.FirstRunCommand})
	}
	isFirstRun := func(b benchmark) bool { return b.identity().family == firstRunFamily }
	if len(own) > 0 { // The applications' first runs stand in only where no program is named.
		chosen = append(slices.DeleteFunc(chosen, isFirstRun), own...)
	}
	if opts.NoFirstRuns {
		chosen = slices.DeleteFunc(chosen, isFirstRun)
	}
	return chosen, programs, nil
}
