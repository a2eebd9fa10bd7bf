// Package replay puts a program's dispatches, as each engine would make them, to
// simulated branch predictors. Each engine says which jumps it makes: see
// [layout.Follower].
package replay

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/cmd/beetle/internal/predictor"
	"github.com/beetlelab/beetle/cmd/beetle/internal/supervise"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/benchruns"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/internal/forthmap"
)

// A Request is what to simulate.
type Request struct {
	// Bench names the engines, the workloads and the user's programs.
	Bench      bench.Options
	Predictors []predictor.Kind // in the order of [predictor.Kinds]
	Sizes      predictor.Sizes
	MaxCycles  uint64 // of each workload on each engine
	Words      int    // how many to list for a user's program
}

// TrialCycles bounds the run that settles what a user's program is, and so its loading.
const TrialCycles = 1_000_000_000

// A Simulation is ready to be written as text, JSON or a page.
type Simulation struct {
	Request
	// Notes say what was asked for and left out, and why a result needs care.
	Notes []string

	runs     []benchruns.Run
	engines  []engines.Kind
	outcomes [][]outcome // by run and engine
	measured []measurements
}

// An outcome is one run on one engine.
type outcome struct {
	counts
	returns, cycles uint64
	complete        bool
	ownJumps        bool // the engine has jumps other than a shared one
	words           [maxPredictors][]Word
}

// Prepare checks the request and reads the programs.
func Prepare(ctx context.Context, r Request) (*Simulation, error) {
	s := &Simulation{Request: r}
	if err := s.chooseEngines(); err != nil {
		return nil, err
	}
	trial := engines.Default()
	trial.New = supervise.Around(trial.New, supervise.Options{Budget: TrialCycles})
	var err error
	if s.runs, err = benchruns.Choose(ctx, r.Bench, trial); err != nil {
		return nil, err
	}
	for _, name := range r.Bench.Workloads {
		if !slices.ContainsFunc(s.runs, func(run benchruns.Run) bool { return run.Name == name || strings.ToLower(run.Family) == name }) {
			s.Notes = append(s.Notes, name+" is not replayed: it times workloads in another way, and has no dispatches of its own.")
		}
	}
	if len(s.runs) == 0 {
		return nil, s.nothingToReplay()
	}
	for _, run := range s.runs {
		for _, warning := range run.Warnings {
			s.Notes = append(s.Notes, run.Name+" "+warning+".")
		}
	}
	return s, nil
}

func (s *Simulation) chooseEngines() error {
	for _, kind := range s.Bench.Engines {
		ok, err := canFollow(kind)
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", kind.Name, err)
		case ok:
			s.engines = append(s.engines, kind)
		case kind.Optimises:
			s.Notes = append(s.Notes, kind.Name+" cannot be replayed: it compiles hot code into instructions of its own, which do not follow the program's cycles.")
		default:
			s.Notes = append(s.Notes, kind.Name+" cannot be replayed: it does not say which jumps it makes.")
		}
	}
	if len(s.engines) == 0 {
		return s.nothingToReplay()
	}
	return nil
}

func (s *Simulation) nothingToReplay() error {
	return errors.New(strings.TrimSuffix(strings.Join(s.Notes, " "), "."))
}

// Engines returns those of the request that can be replayed.
func (s *Simulation) Engines() []engines.Kind { return s.engines }

// Run replays every workload on every engine.
func (s *Simulation) Run(ctx context.Context) error {
	workers := runtime.GOMAXPROCS(0)
	if slices.ContainsFunc(s.runs, func(run benchruns.Run) bool { return run.Users }) {
		workers = 1 // It may write files.
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var running sync.WaitGroup
	slots := make(chan struct{}, workers)
	s.outcomes = make([][]outcome, len(s.runs))
	for i, run := range s.runs {
		s.outcomes[i] = make([]outcome, len(s.engines))
		for j := 0; j < len(s.engines) && ctx.Err() == nil; j++ {
			slots <- struct{}{}
			running.Go(func() {
				var err error
				if s.outcomes[i][j], err = s.replay(ctx, run, s.engines[j]); err != nil {
					fail(fmt.Errorf("%s on %s: %w", run.Name, s.engines[j].Name, err))
				}
				<-slots
			})
		}
	}
	running.Wait()
	return context.Cause(ctx)
}

// CutShort returns the name of a workload that did not end within MaxCycles, if there is one.
func (s *Simulation) CutShort() string {
	for i, run := range s.runs {
		if !s.outcomes[i][0].complete {
			return run.Name
		}
	}
	return ""
}

const programFamily = "Program"

func (s *Simulation) replay(ctx context.Context, run benchruns.Run, kind engines.Kind) (o outcome, err error) {
	t := newTally(s.Predictors, s.Sizes)
	if run.Forth && s.Words > 0 {
		t.byCell = map[uint32]*counts{}
	}
	var f *followed
	once := func() error {
		f, t.counts, t.returns = new(followed), counts{}, 0
		err := run.Do(ctx, f.around(kind), func() { f.start(s.MaxCycles, func(j layout.Jump) { t.jump(j, f.last) }) })
		if o.complete = err == nil; errors.Is(err, errLimit) {
			return nil
		}
		return err
	}
	// A kernel is so short that learning it would be much of its misses, and bench leaves that out too.
	if run.Family != programFamily {
		if err := once(); err != nil {
			return o, err
		}
	}
	if err := once(); err != nil {
		return o, err
	}
	o.counts, o.returns, o.ownJumps, o.cycles = t.counts, t.returns, t.ownJumps, f.cycles
	if t.byCell != nil {
		index := forthmap.ReadDictionary(f.m).Index()
		for n := range s.Predictors {
			o.words[n] = t.worstWords(index, n, s.Words)
		}
	}
	return o, nil
}

func (s *Simulation) engineIndex(name string) int {
	return slices.IndexFunc(s.engines, func(kind engines.Kind) bool { return kind.Name == name })
}

func (s *Simulation) predictorIndex(name string) int {
	return slices.IndexFunc(s.Predictors, func(kind predictor.Kind) bool { return kind.Name == name })
}

// missRate is 0 for a run with no dispatches.
func (c counts) missRate(n int) float64 { return float64(c.misses[n]) / float64(max(c.dispatches, 1)) }
