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
}

// caseName is the part of a result's name that follows the family.
func (id identity) caseName(engine string) string {
	return fmt.Sprintf("%s=%s/engine=%s", id.key, id.name, engine)
}

// choice is the name that selects the benchmark: its own, or its family's.
func (id identity) choice() string {
	if id.family == "Program" || id.family == "Dispatch" {
		return id.name
	}
	return strings.ToLower(id.family)
}

// sampleTime is about how long a sample repeats its operation. Kernels take the
// median of many brief operations, so they need less.
func (id identity) sampleTime() time.Duration {
	switch id.family {
	case "Dispatch", "Anatomy":
		return 10 * time.Millisecond
	case "Sweep":
		return 4 * time.Millisecond
	}
	return 30 * time.Millisecond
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

// catalogue returns the built-in benchmarks, ready for one comparison.
func catalogue() []benchmark {
	var all []benchmark
	for _, w := range workloads {
		all = append(all, w.program(w.source()))
	}
	return append(append(all, minimalWorkload()), kernelsAndFamilies()...)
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
	return slices.Compact(names)
}

// choose returns the named built-in benchmarks and then the user's files, or
// all that are built in if it is given neither.
func choose(names, files []string) ([]benchmark, error) {
	known := Names()
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("%w %q (known: %s)", ErrUnknownWorkload, name, strings.Join(known, ", "))
		}
	}
	chosen := catalogue()
	if len(names)+len(files) > 0 {
		chosen = slices.DeleteFunc(chosen, func(b benchmark) bool { return !slices.Contains(names, b.identity().choice()) })
	}
	for _, path := range files {
		name := benchmarkName(path, known)
		p, err := readProgram(path, name)
		if err != nil {
			return nil, err
		}
		chosen, known = append(chosen, p), append(known, name)
	}
	return chosen, nil
}
