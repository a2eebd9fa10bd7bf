package enginetest

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/machine"
)

// endlessLoops has a loop for each way of jumping backwards, since an engine
// may count its budget and look at its context on any of them. Each settles
// into a short cycle of states, so its state after any number of cycles is known.
var endlessLoops = []struct{ name, source string }{
	{"BRANCHI", "start: BRANCHI start"},
	{"BRANCH", "start: BRANCH.L start"},
	{"?BRANCH", "start: 1 a: NEGATE DUP 0= ?BRANCH a"},
	{"(LOOP)", "start: 0 1 (DO) a: R> 7 AND >R (LOOP) a"},
	{"(+LOOP)", "start: 1 0 (DO) a: 0 (+LOOP) a"},
	{"nested loops", "start: 3 0 (DO) a: 2 0 (DO) b: (LOOP) b (LOOP) a BRANCH start"},
	{"calls", "f: NEGATE EXIT start: 1 a: CALL f BRANCH a"},
	{"CALL alone", "start: 0 >R a: R> DROP CALL a"},
	{"EXIT alone", "start: (LITERAL) start >R EXIT"},
	{"EXECUTE", "start: 0 >R a: R> DROP (LITERAL) a EXECUTE"},
	{"@EXECUTE", "xt: .cell a\n start: 0 >R a: R> DROP (LITERAL) xt @EXECUTE"},
	{"THROW", "start: THROW"},
	{"handler", "DROP DROP DROP start: 1 0 /"},
	{"within RUN", "start: 1024 2048 (LITERAL) a 0 RUN HALT a: 1 DROP BRANCH a"},
	{"RUN and STEP", "start: 1024 2048 (LITERAL) a 0 RUN 1024 2048 (LITERAL) a 0 STEP DROP DROP BRANCH start a: 1 HALT"},
	{"LIB", "start: 0 LIB DROP BRANCH start"},
	{selfChanging, "start: 0 a: 3 (LITERAL) b @ XOR (LITERAL) b ! b: 1+ NEXT 1 AND BRANCH a"},
}

// selfChanging is slow, since an engine may translate it again on every pass.
const selfChanging = "changing itself"

// settled is a number of cycles within which every loop has entered its cycle.
const settled = 64

// periods holds each loop's period by its name, once it has been found.
var periods sync.Map

// A looper runs an endless loop in pieces, and checks the state after each.
type looper struct {
	rig
	total  machine.Result
	period uint64
}

func (s *suite) eachEndlessLoop(ctx context.Context, test func(*looper) error) error {
	for _, loop := range endlessLoops {
		err := s.withRig(loop.name, loop.source, func(r rig) error {
			l := &looper{rig: r}
			if period, known := periods.Load(loop.name); known {
				l.period = period.(uint64)
			} else if err := l.findPeriod(ctx); err != nil {
				return err
			}
			periods.Store(loop.name, l.period)
			return test(l)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *looper) findPeriod(ctx context.Context) error {
	first, err := l.program.Expect(ctx, settled)
	for l.period = 1; err == nil && l.period < 4*settled; l.period++ {
		var later *conformance.Expectation
		if later, err = l.program.Expect(ctx, settled+l.period); err == nil && later.Cycles == settled+l.period {
			if later.Cycles = settled; first.Compare(&later.State) == nil {
				return nil
			}
		}
	}
	return errors.Join(errors.New("the loop does not repeat on the reference"), err)
}

func (l *looper) note(ctx context.Context, result machine.Result) error {
	conformance.Accumulate(&l.total, result)
	equivalent := l.total.Cycles
	if equivalent > settled {
		equivalent = settled + (equivalent-settled)%l.period
	}
	want, err := l.program.Expect(ctx, equivalent)
	if err != nil {
		return err
	}
	want.Cycles = l.total.Cycles
	got := conformance.Snapshot(l.machine, l.total, nil)
	if err := want.Compare(&got); err != nil {
		return fmt.Errorf("after %d cycles, %w", l.total.Cycles, err)
	}
	return nil
}

func (l *looper) spend(ctx context.Context, budgets ...uint64) error {
	for _, budget := range budgets {
		result, err := conformance.RunFor(ctx, l.engine, budget)
		if err == nil {
			err = l.note(ctx, result)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *suite) budgets(ctx context.Context) error {
	return s.eachEndlessLoop(ctx, func(l *looper) error {
		long := uint64(70_001) // more than an engine is likely to do between looks at its context
		if s.short || l.program.Name == selfChanging && !exhaustive() {
			long = 9001
		}
		return l.spend(ctx, 0, 1, 2, 1000, long, 0, 1, 4096, 3)
	})
}

// cancellation wants one prompt stop in a few tries: on a busy host, any one
// try may be late through no fault of the engine.
func (s *suite) cancellation(ctx context.Context) error {
	const tries, prompt = 5, 100 * time.Millisecond
	return s.eachEndlessLoop(ctx, func(l *looper) error {
		if _, err := l.cancelAfter(ctx, 0); err != nil {
			return err
		}
		for range tries {
			delay, err := l.cancelAfter(ctx, time.Millisecond)
			if err == nil {
				err = l.spend(ctx, 1, 500)
			}
			if err != nil || delay < prompt {
				return err
			}
		}
		return fmt.Errorf("the engine took over %v to notice cancellation, %d times in a row", prompt, tries)
	})
}

// cancelAfter runs without a budget, cancels, and returns how long the engine
// took to stop. With no wait, the context has ended before the run starts.
func (l *looper) cancelAfter(ctx context.Context, wait time.Duration) (time.Duration, error) {
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	cancelled := make(chan time.Time, 1)
	stop := func() {
		cancelled <- time.Now()
		cancel()
	}
	if wait == 0 {
		stop()
	} else {
		time.AfterFunc(wait, func() {
			runtime.ReadMemStats(new(runtime.MemStats)) // stops the world, which the engine must allow
			stop()
		})
	}
	result, err := l.engine.Run(running, machine.Unlimited)
	if !errors.Is(err, context.Canceled) {
		return 0, fmt.Errorf("a cancelled run returned %+v and the error %q", result, fmt.Sprint(err))
	}
	delay := time.Since(<-cancelled)
	return delay, l.note(ctx, result)
}
