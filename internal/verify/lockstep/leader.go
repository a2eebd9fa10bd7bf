package lockstep

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/internal/verify/oracle"
	"github.com/beetlelab/beetle/machine"
)

// stride is the most cycles between comparisons. It is long enough for engines
// to run as they usually do, and for the cost of comparing memory to vanish.
const stride = 1 << 19

// The leader is the engine of the reference's copy of the program. Whatever it
// is asked to run, it has the followers run too.
type leader struct {
	runner
	oracle    *oracle.Oracle
	followers []*follower
	limit     uint64
	compared  uint64 // the cycle of the last full comparison
	trace     conformance.Trace
	report    Report
}

func (l *leader) attach(m *machine.Machine) (engines.Engine, error) {
	l.machine, l.oracle = m, oracle.New(m)
	return l, nil
}

func (l *leader) Close() error { return nil }

func (l *leader) Step(ctx context.Context) (machine.Result, error) { return step(ctx, l) }

func step(ctx context.Context, e engines.Engine) (machine.Result, error) {
	result, err := e.Run(ctx, 1)
	if errors.Is(err, machine.ErrBudgetSpent) {
		err = nil
	}
	return result, err
}

// agreeing yields the followers that have not differed so far.
func (l *leader) agreeing() iter.Seq[*follower] {
	return func(yield func(*follower) bool) {
		for _, f := range l.followers {
			if f.found == nil && !yield(f) {
				return
			}
		}
	}
}

func (l *leader) Run(ctx context.Context, budget uint64) (result machine.Result, err error) {
	for f := range l.agreeing() {
		l.judge(f, f.awaitRun())
	}
	for err == nil && !result.Halted {
		switch {
		case result.Cycles == budget:
			err = machine.ErrBudgetSpent
		case l.total.Cycles == l.limit:
			err = errLimit
		default:
			var part machine.Result
			part, err = l.advance(ctx, min(budget-result.Cycles, l.limit-l.total.Cycles, l.compared+stride-l.total.Cycles))
			conformance.Accumulate(&result, part)
		}
	}
	l.settle()
	for f := range l.agreeing() {
		f.result, f.err = result, err
	}
	return result, err
}

// advance runs every machine for the same cycles, at most budget, and compares them.
func (l *leader) advance(ctx context.Context, budget uint64) (done machine.Result, err error) {
	for done.Cycles < budget && !done.Halted && err == nil {
		var result machine.Result
		before := l.machine.Registers
		if result, err = l.oracle.Step(ctx); err == nil {
			l.trace.Add(before)
			l.stepped += result.Cycles
			conformance.Accumulate(&done, result)
		}
	}
	conformance.Accumulate(&l.total, done)
	doubtful := errors.Is(err, oracle.ErrUnspecified)
	if doubtful {
		budget, err = done.Cycles, nil
	}

	want := l.state()
	want.Unspecified = l.oracle.Unspecified
	compare := want.Compare
	if doubtful {
		compare = want.CompareRegisters // this may happen every few cycles
	}
	for f := range l.agreeing() {
		difference := f.advance(ctx, budget, err)
		if got := f.state(); difference == nil {
			difference = compare(&got)
		}
		if l.judge(f, difference); difference == nil && !doubtful {
			f.agreed = l.total.Cycles
			f.output.Reset()
		}
	}

	if doubtful {
		l.resolveDoubt()
	} else {
		l.compared = l.total.Cycles
		l.output.Reset()
	}
	if ctx.Err() != nil {
		return done, ctx.Err()
	}
	return done, err
}

func (l *leader) judge(f *follower, difference error) {
	if difference != nil {
		f.found = &conformance.Disagreement{Difference: difference, Trace: l.trace}
	}
}

func (l *leader) resolveDoubt() {
	if l.report.Doubts++; l.report.Doubts == 1 {
		l.report.FirstDoubt = l.total.Cycles + 1
	}
	l.share(l.oracle.Doubt / 4)
	l.oracle.Trust(l.oracle.Doubt)
}

// settle makes all the machines the same before their hosts look at them.
func (l *leader) settle() {
	const block = 256
	start := 0
	for masks := range slices.Chunk(l.oracle.Unspecified, block) {
		if len(masks) < block || [block]oracle.Mask(masks) != [block]oracle.Mask{} {
			for i := range masks {
				l.share(uint32(start + i))
			}
			clear(masks)
		}
		start += block
	}
}

// share gives every follower the reference's values for the unspecified bytes of a cell.
func (l *leader) share(index uint32) {
	bits := l.oracle.Unspecified[index].Bits()
	for f := range l.agreeing() {
		l.judge(f, f.machine.Store(4*index, f.machine.Cells()[index]&^bits|l.machine.Cells()[index]&bits))
	}
}
