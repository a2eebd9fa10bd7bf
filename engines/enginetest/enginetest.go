package enginetest

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/internal/verify/randprog"
)

// Run puts the engines that factory makes through the suite, one subtest a topic.
func Run(t *testing.T, factory engines.Factory) {
	s := &suite{factory: factory, short: testing.Short(), patience: defaultPatience}
	for _, topic := range topics {
		t.Run(topic.name, func(t *testing.T) {
			if err := topic.check(s, t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
}

// Fuzz compares engines with the reference on programs that the fuzzer steers.
// The reference runs each program once, however many engines there are.
func Fuzz(f *testing.F, factories ...engines.Factory) {
	for seed := range uint64(16) {
		f.Add(1<<32+seed, []byte{})
	}
	f.Fuzz(func(t *testing.T, seed uint64, shifts []byte) {
		trial, err := randprog.Trial(t.Context(), seed, shifts)
		if err != nil {
			t.Fatal(err)
		}
		for i, factory := range factories {
			s := suite{factory: factory, patience: defaultPatience}
			if err := s.check(t.Context(), trial); err != nil {
				t.Errorf("engine %d of %d: %v", i+1, len(factories), err)
			}
		}
	})
}

var topics = []struct {
	name  string
	check func(*suite, context.Context) error
}{
	{"Vectors", (*suite).vectors},
	{"RandomPrograms", (*suite).randomPrograms},
	{"Parallel", (*suite).parallel},
	{"HostWrites", (*suite).hostWrites},
	{"RoutineErrors", (*suite).routineErrors},
	{"Budgets", (*suite).budgets},
	{"Cancellation", (*suite).cancellation},
	{"Allocation", (*suite).allocation},
}

// defaultPatience is far longer than any one check takes, even under emulation.
const defaultPatience = 30 * time.Second

type suite struct {
	factory  engines.Factory
	short    bool
	patience time.Duration // after which an engine counts as hung
}

// guard runs f, and turns a panic or a hang into an error. A hung f is left running.
func (s *suite) guard(name string, f func() error) error {
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer conformance.Recover(&err)
		err = f()
	}()
	select {
	case err := <-done:
		return err
	case <-time.After(s.patience):
		return fmt.Errorf("%s: the engine has not returned after %v", name, s.patience)
	}
}

func (s *suite) check(ctx context.Context, trial conformance.Trial) error {
	return s.guard(trial.Case.Name, func() error { return trial.Check(ctx, s.factory) })
}
