package lockstep

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/machine"
)

var errAbandoned = errors.New("the comparison is over")

// A follower is one engine's copy of the program, run as a coroutine. When that
// copy calls Run it is suspended, and the leader drives the real engine.
type follower struct {
	runner
	engine engines.Engine

	resume  func() (struct{}, bool)
	suspend func(struct{}) bool
	result  machine.Result // what the suspended Run is to return
	err     error
	ending  error // what the program returned

	agreed uint64 // the cycle of the last full comparison that it passed
	found  *conformance.Disagreement
}

// start prepares the coroutine and returns the function that ends it.
func (f *follower) start(program func(engines.Factory) error, factory engines.Factory) (stop func()) {
	f.resume, stop = iter.Pull(func(yield func(struct{}) bool) {
		defer conformance.Recover(&f.ending)
		f.suspend = yield
		f.ending = program(func(m *machine.Machine) (_ engines.Engine, err error) {
			f.machine = m
			f.engine, err = factory(m)
			return f, err
		})
	})
	return stop
}

func (f *follower) Run(context.Context, uint64) (machine.Result, error) {
	if !f.suspend(struct{}{}) {
		return machine.Result{}, errAbandoned
	}
	return f.result, f.err
}

func (f *follower) Step(ctx context.Context) (machine.Result, error) { return step(ctx, f) }

func (f *follower) Close() error { return f.engine.Close() }

// awaitRun lets the program go on until it next calls Run.
func (f *follower) awaitRun() error {
	if _, waiting := f.resume(); !waiting {
		return errors.Join(errors.New("the program ended early"), f.ending)
	}
	return nil
}

// advance runs the real engine, which must fail just as the reference did, if it did.
func (f *follower) advance(ctx context.Context, budget uint64, want error) (difference error) {
	defer conformance.Recover(&difference)
	result, err := conformance.RunFor(ctx, f.engine, budget)
	conformance.Accumulate(&f.total, result)
	switch {
	case f.player.failure != nil:
		return f.player.failure
	case want == nil:
		return err
	case !errors.Is(err, want):
		return fmt.Errorf("the run ends with the error %q, want %q", fmt.Sprint(err), want.Error())
	}
	return nil
}
