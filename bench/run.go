package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/turns"
)

// DefaultCount is the number of samples that [Run] takes unless told otherwise.
const DefaultCount = 10

// A 95% interval needs so many.
const fewestSamples = 6

// Entering an engine and reading the clock matter to a shorter operation.
const fewCycles = 10_000

// ErrUnknownWorkload is wrapped by the error for a name that is not in [Names].
var ErrUnknownWorkload = errors.New("unknown workload")

// Options says what to measure. The zero value is every built-in benchmark on
// the [DefaultEngines].
type Options struct {
	// Engines are the engines to compare, under distinct names.
	Engines []engines.Kind
	// Workloads are from [Names], and Files are paths of Forth source or object
	// modules. If either is given, nothing else is measured. The programs in
	// Files can read and write the host's files.
	Workloads []string
	Files     []string
	// Peers are other Forth systems that run the programs in the same rounds.
	Peers []Peer
	// Control runs the first engine E a second time on every program, under the
	// name E.control. The difference between the two is noise.
	Control bool
	// Count is the number of samples of each benchmark on each engine.
	Count int
	// Progress, if not nil, is called between measurements, never during one.
	Progress func(Progress)

	// Code is Forth to measure, in order, in place of main. With it, Files are
	// loaded in order as one program, and there may be none.
	Code []string
	// Memory, Input and Args are for the programs in Files and Code: the size
	// of memory in bytes, the path of the file that is their input, and their arguments.
	Memory uint32
	Input  string
	Args   []string
	// NoFirstRuns leaves out the FirstRun family.
	NoFirstRuns bool
	// FirstRunCommand starts a process that calls [ServeFirstRun]. Each first
	// run is then timed as a whole process, on the engine that [engines.Lookup]
	// finds under its name. Without it first runs are made in this process,
	// which leaves out some milliseconds of starting.
	FirstRunCommand []string

	// CPU, if not nil, is the number of the logical processor to measure on. That
	// needs Linux, where the default is the last performance core that is allowed.
	CPU *int
}

// DefaultEngines returns one engine of each kind that runs here: few enough to
// compare in about a minute.
func DefaultEngines() []engines.Kind {
	chosen := []string{"switch", "table", "closure", "token", "token-fused", "register", "plain-switch", "dtc", "stc-inline", "native"}
	return slices.DeleteFunc(engines.All(), func(kind engines.Kind) bool { return !slices.Contains(chosen, kind.Name) })
}

// Progress says what [Run] is about to do, or gives a warning or an estimate.
type Progress struct {
	Round, Rounds     int // Round is 0 during the warm-up, then counts from 1
	Benchmark, Engine string
	Warning           string // why the results of Benchmark need care; usually empty
	// Wait, if not zero, is a rough estimate of how long measuring Benchmark will
	// take. A slow program of the user's gets one, after its first run.
	Wait time.Duration
}

// Run measures and writes the results to w. After a warm-up it works in rounds.
// Each round takes one sample of every benchmark on every engine, and the engines
// take turns at a program in short slices, so that drift falls on all alike.
//
// On an error, the end of ctx included, w has every finished sample. If there
// is none, nothing has been written.
func Run(ctx context.Context, w io.Writer, opts Options) (err error) {
	if opts.Count < 0 {
		return fmt.Errorf("a count of %d is negative", opts.Count)
	}
	benchmarks, programs, err := choose(opts)
	if err != nil {
		return err
	}
	if len(opts.Engines) == 0 {
		opts.Engines = DefaultEngines()
	}
	opts.Count = cmp.Or(opts.Count, DefaultCount)
	c := &comparison{opts: opts, w: w, programs: programs}
	unpin, pinned, err := pinTo(opts.CPU)
	if err != nil {
		return err
	}
	defer unpin()
	if c.header, err = configuration(benchmarks); err != nil {
		return err
	}
	c.header += conditions(opts.Engines, benchmarks, pinned)
	defer func() { err = cmp.Or(err, c.close()) }()
	if turns.Shared(ctx) { // The others may have other lists, so all go by name.
		slices.SortStableFunc(benchmarks, func(a, b benchmark) int { return cmp.Compare(a.identity().fullName(), b.identity().fullName()) })
	}
	if err := c.takeTurn(ctx, identity{}, 0); err != nil {
		return err
	}
	if err := c.study(ctx, programs); err != nil {
		return err
	}
	for _, b := range benchmarks {
		if err := c.add(ctx, b); err != nil {
			return err
		}
	}
	c.header += neverWarm(programs)
	if err := c.addPeers(ctx, benchmarks); err != nil {
		return err
	}
	runtime.GC() // or the garbage of loading would be collected during a sample
	for c.round = 1; c.round <= opts.Count; c.round++ {
		if err := c.sampleRound(ctx); err != nil {
			return err
		}
	}
	return nil
}

// A comparison has a row for each benchmark, with a trial for each engine.
type comparison struct {
	opts   Options
	w      io.Writer
	header string // until the first sample is written
	rows   [][]*trial
	round  int

	programs []*program // the user's
}

type trial struct {
	id        identity
	engine    string
	subject   subject
	ops       int           // in every sample
	sliceTime time.Duration // if not the usual
}

// explain says where an error came from.
func (t *trial) explain(err error) error {
	return fmt.Errorf("%s on engine %s: %w", t.id.name, t.engine, err)
}

func (c *comparison) announce(t *trial, warning string) {
	if c.opts.Progress != nil {
		c.opts.Progress(Progress{Round: c.round, Rounds: c.opts.Count, Benchmark: t.id.name, Engine: t.engine, Warning: warning})
	}
}

// enginesFor returns the engines that run b, with the control last.
func (c *comparison) enginesFor(b benchmark) []engines.Kind {
	if b.identity().sparing && b.identity().family == firstRunFamily {
		// The other portable engines are there to be studied, not to be deployed.
		return slices.DeleteFunc(slices.Clone(c.opts.Engines), func(kind engines.Kind) bool {
			return kind.Name != c.opts.Engines[0].Name && !kind.Optimises && !kind.NeedsExecutableMemory
		})
	}
	if !c.opts.Control || b.identity().family != programFamily {
		return c.opts.Engines
	}
	control := c.opts.Engines[0]
	control.Name += ".control"
	return append(slices.Clip(c.opts.Engines), control)
}

// add loads a benchmark on every engine and warms it up.
func (c *comparison) add(ctx context.Context, b benchmark) error {
	if err := c.takeTurn(ctx, b.identity(), 0); err != nil {
		return err
	}
	c.rows = append(c.rows, nil)
	row := &c.rows[len(c.rows)-1]
	for i, kind := range c.enginesFor(b) {
		t := &trial{id: b.identity(), engine: kind.Name}
		c.announce(t, "")
		var err error
		if t.subject, err = b.prepare(ctx, kind); err != nil {
			return t.explain(err)
		}
		*row = append(*row, t)
		if s, ok := t.subject.(*programSubject); ok && s.isWarm() || t.id.family == firstRunFamily {
			t.ops = 1
			continue
		}
		var cycles uint64
		if t.ops, cycles, err = warmUp(ctx, t.subject, t.id.sampleTime()); err != nil {
			return t.explain(err)
		}
		if i == 0 && cycles < fewCycles {
			c.announce(t, fmt.Sprintf("runs for only %d Beetle cycles, so entering the engine and reading the clock weigh on its time", cycles))
		}
	}
	return nil
}

// warmUp runs a subject until it is translated and its pages are touched, and
// returns how many operations fill a sample and the cycles in one of them.
func warmUp(ctx context.Context, s subject, sampleTime time.Duration) (ops int, cycles uint64, err error) {
	for batch, cold := 1, true; ; cold = false {
		start := now()
		got, err := s.measure(ctx, batch)
		if err != nil {
			return 0, 0, err
		}
		elapsed := now() - start
		switch {
		case cold && elapsed < slowRun: // The first run is no guide to the next.
		case elapsed < sampleTime/20:
			batch *= 4
		default:
			return max(1, int(float64(batch)*float64(sampleTime)/float64(elapsed)+0.5)), got.cycles, nil
		}
	}
}

func (c *comparison) write(lines []string) error {
	text := strings.Join(lines, "")
	if text == "" {
		return nil
	}
	_, err := io.WriteString(c.w, c.header+text)
	c.header = ""
	return err
}

func (c *comparison) close() (err error) {
	for _, p := range c.programs {
		if p.studied != nil {
			err = cmp.Or(err, p.studied.close())
		}
	}
	for _, row := range c.rows {
		for _, t := range row {
			err = cmp.Or(err, t.subject.close())
		}
	}
	return err
}
