package enginetest

import (
	"context"
	"errors"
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
	vectorTrials = sync.OnceValues(func() ([]conformance.Trial, error) {
		vectors, err := conformance.Vectors()
		trials := make([]conformance.Trial, len(vectors))
		for i := 0; i < len(vectors) && err == nil; i++ {
			trials[i], err = vectors[i].Trial(context.Background())
		}
		return trials, err
	})
	randomTrials = func() (trials [randomCount]func() (conformance.Trial, error)) {
		for seed := range trials {
			trials[seed] = sync.OnceValues(func() (conformance.Trial, error) {
				return randprog.Trial(context.Background(), uint64(seed), nil)
			})
		}
		return trials
	}()
)

// checkEach checks trials 0 to count-1, or until enough have failed.
func (s *suite) checkEach(ctx context.Context, count int, prepare func(int) (conformance.Trial, error)) error {
	var failures []error
	for i := 0; i < count && len(failures) < maxFailures; i++ {
		trial, err := prepare(i)
		if err == nil {
			err = s.check(ctx, trial)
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
	return s.checkEach(ctx, len(trials), func(i int) (conformance.Trial, error) {
		trial := trials[i]
		if s.short && trial.Want.Cycles > 5000 {
			trial.Modes = trial.Modes[:1]
		}
		return trial, nil
	})
}

func (s *suite) randomPrograms(ctx context.Context) error {
	count := randomCount
	if s.short {
		count = shortRandomCount
	}
	return s.checkEach(ctx, count, func(i int) (conformance.Trial, error) { return randomTrials[i]() })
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
			failures[w] = s.checkEach(ctx, shortRandomCount/workers, func(i int) (conformance.Trial, error) {
				return randomTrials[i*workers+w]()
			})
		})
	}
	runtime.GC()
	group.Wait()
	return errors.Join(failures...)
}
