package enginetest

import (
	"context"
	"errors"
	"os"
	"runtime"
	"sync"

	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/internal/verify/randprog"
)

const (
	randomCount      = 600
	shortRandomCount = 60
	maxFailures      = 5 // reported for one topic
)

// Right results are worked out once, for all the engines that a process tests.
var (
	vectorTrials = sync.OnceValues(func() (trials [][]conformance.Trial, err error) {
		vectors, err := conformance.Vectors()
		trials = make([][]conformance.Trial, len(vectors))
		for i := 0; i < len(vectors) && err == nil; i++ {
			trials[i], err = withoutRepeats(vectors[i].Trial(context.Background()))
		}
		return trials, err
	})
	randomTrials = func() (trials [randomCount]func() ([]conformance.Trial, error)) {
		for seed := range trials {
			trials[seed] = sync.OnceValues(func() ([]conformance.Trial, error) {
				trial, err := randprog.Trial(context.Background(), uint64(seed), nil)
				if seed%wholeEvery == 0 {
					return []conformance.Trial{trial}, err
				}
				return withoutRepeats(trial, err)
			})
		}
		return trials
	}()
)

// A long program is a loop. Outside CI, a mode that keeps pausing it, or
// replacing its engine, does so only so many times. But a random program springs
// its traps late, so some of those are paused to the end.
const (
	maxPauses   = 500
	maxRenewals = 4
	wholeEvery  = 5
)

func exhaustive() bool { return os.Getenv("CI") == "true" }

// withoutRepeats splits a trial so that such modes stop early. The others still
// run the whole program.
func withoutRepeats(whole conformance.Trial, err error) ([]conformance.Trial, error) {
	trials := []conformance.Trial{whole}
	if err != nil || exhaustive() {
		return trials, err
	}
	trials[0].Modes = nil
	unpaused := false // a slice has been long enough for the whole program
	for _, mode := range whole.Modes {
		slice, most := max(mode.Slice, 1), uint64(maxPauses)
		if mode.Renew {
			most = maxRenewals
		}
		switch pauses := whole.Want.Cycles / slice; {
		case mode.Slice == 0 && !mode.Step:
		case pauses > most:
			start, err := whole.Case.Expect(context.Background(), most*slice)
			if err != nil {
				return nil, err
			}
			trials = append(trials, conformance.Trial{Case: whole.Case, Want: start, Modes: []conformance.Mode{mode}})
			continue
		case pauses == 0 && !mode.Unchecked:
			if unpaused {
				continue
			}
			unpaused = true
		}
		trials[0].Modes = append(trials[0].Modes, mode)
	}
	return trials, nil
}

// checkEach checks programs 0 to count-1, or until enough have failed.
func (s *suite) checkEach(ctx context.Context, count int, prepare func(int) ([]conformance.Trial, error)) error {
	var failures []error
	for i := 0; i < count && len(failures) < maxFailures; i++ {
		trials, err := prepare(i)
		for j := 0; j < len(trials) && err == nil; j++ {
			err = s.check(ctx, trials[j])
		}
		if err != nil {
			failures = append(failures, err)
		}
	}
	return errors.Join(failures...)
}

func (s *suite) vectors(ctx context.Context) error {
	trials, err := vectorTrials()
	if err != nil {
		return err
	}
	return s.checkEach(ctx, len(trials), func(i int) ([]conformance.Trial, error) {
		if whole := trials[i][0]; s.short && whole.Want.Cycles > 5000 {
			whole.Modes = whole.Modes[:1]
			return []conformance.Trial{whole}, nil
		}
		return trials[i], nil
	})
}

func (s *suite) randomPrograms(ctx context.Context) error {
	count := randomCount
	if s.short {
		count = shortRandomCount
	}
	return s.checkEach(ctx, count, func(i int) ([]conformance.Trial, error) { return randomTrials[i]() })
}

// parallel runs different programs on many machines at once, while the garbage
// collector works. Their code lies at the same addresses, so anything that
// engines share shows.
func (s *suite) parallel(ctx context.Context) error {
	const workers = 20
	failures := make([]error, workers)
	var group sync.WaitGroup
	for w := range workers {
		group.Go(func() {
			failures[w] = s.checkEach(ctx, shortRandomCount/workers, func(i int) ([]conformance.Trial, error) {
				return randomTrials[i*workers+w]()
			})
		})
	}
	runtime.GC()
	group.Wait()
	return errors.Join(failures...)
}
