package conformance

import (
	"context"
	"errors"
	"fmt"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

// A Mode is a way of driving an engine. The zero Mode is one checked run.
type Mode struct {
	Unchecked bool
	Slice     uint64 // if not 0, the budget of each of many runs
	Step      bool   // call Step instead of Run
	Renew     bool   // close the engine after each run, and make another
}

func (mode Mode) String() string {
	text := "straight through"
	switch {
	case mode.Step:
		text = "single-stepped"
	case mode.Slice > 0:
		text = fmt.Sprintf("in slices of %d", mode.Slice)
	}
	if mode.Renew {
		text += " with a new engine for each"
	}
	if mode.Unchecked {
		text += ", unchecked"
	}
	return text
}

// spareBudget is added for a program that halts. With an exact budget an
// engine could leave the whole of a short program to the reference.
const spareBudget = 1 << 16

// A Trial is a case, its right result, and the ways in which to run it.
type Trial struct {
	Case  *Case
	Want  *Expectation
	Modes []Mode
}

// Check runs the case on an engine in each mode, and returns an error that
// describes the first disagreement.
//
// An unchecked engine is compared only up to the first bad address. From there
// on it need only stay within its budget and not panic.
func (t Trial) Check(ctx context.Context, factory engines.Factory) error {
	for _, mode := range t.Modes {
		if err := check(ctx, factory, t.Case, t.Want, mode); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			return fmt.Errorf("%s, %v: %w", t.Case.Name, mode, err)
		}
	}
	return nil
}

func check(ctx context.Context, factory engines.Factory, c *Case, want *Expectation, mode Mode) (err error) {
	if mode.Unchecked && want.Safe != machine.Unlimited {
		if _, err := run(ctx, factory, c, want.Cycles+wildCycles, mode); err != nil && !errors.Is(err, machine.ErrInputEnded) {
			return err
		}
		if want, err = c.expectWhileSafe(ctx, want); err != nil {
			return err
		}
	}
	difference := differ(ctx, factory, c, &want.State, mode)
	if difference == nil {
		return nil
	}
	try := func(cycles uint64) (*Disagreement, error) {
		want, err := c.Expect(ctx, cycles)
		if err != nil {
			return nil, err
		}
		if difference := differ(ctx, factory, c, &want.State, mode); difference != nil {
			return &Disagreement{difference, want.Trace}, nil
		}
		return nil, nil
	}
	found, err := try(want.Cycles)
	switch {
	case err != nil:
		return err
	case found == nil:
		return fmt.Errorf("at the end, %w (the engine agrees with the reference, so the expected result may be wrong)", difference)
	}
	return Narrow(0, found, try)
}

// expectWhileSafe cuts whole short before its first bad address, once for all engines.
func (c *Case) expectWhileSafe(ctx context.Context, whole *Expectation) (*Expectation, error) {
	if known := whole.whileSafe.Load(); known != nil {
		return known, nil
	}
	want, err := c.Expect(ctx, whole.Safe)
	whole.whileSafe.Store(want)
	return want, err
}

// wildCycles is how long an unchecked program may outlive its checked self.
const wildCycles = 2000

func differ(ctx context.Context, factory engines.Factory, c *Case, want *State, mode Mode) error {
	budget := want.Cycles
	if want.Halted {
		budget += spareBudget
	}
	got, err := run(ctx, factory, c, budget, mode)
	if err != nil {
		return err
	}
	return want.Compare(&got)
}

func run(ctx context.Context, factory engines.Factory, c *Case, budget uint64, mode Mode) (_ State, err error) {
	m, output, err := c.Start(mode.Unchecked)
	if err != nil {
		return State{}, err
	}
	defer Recover(&err)
	var total machine.Result
	for err == nil && !total.Halted && total.Cycles < budget {
		err = drive(ctx, factory, m, &total, budget, mode)
	}
	return Snapshot(m, total, output.Bytes()), err
}

// drive makes an engine, uses it for as long as the mode allows, and closes it.
func drive(ctx context.Context, factory engines.Factory, m *machine.Machine, total *machine.Result, budget uint64, mode Mode) error {
	engine, err := factory(m)
	if err != nil {
		return fmt.Errorf("making the engine: %w", err)
	}
	for err == nil && !total.Halted && total.Cycles < budget {
		var result machine.Result
		switch left := budget - total.Cycles; {
		case mode.Step:
			if result, err = engine.Step(ctx); err == nil && result.Cycles != 1 {
				err = fmt.Errorf("one Step counted %d cycles", result.Cycles)
			}
		case mode.Slice > 0:
			result, err = RunFor(ctx, engine, min(mode.Slice, left))
		default:
			result, err = RunFor(ctx, engine, left)
		}
		if Accumulate(total, result); mode.Renew {
			break
		}
	}
	return errors.Join(err, engine.Close())
}

// RunFor runs an engine and holds it to the contract of Run. A budget that was
// spent exactly is not an error.
func RunFor(ctx context.Context, engine engines.Engine, budget uint64) (machine.Result, error) {
	result, err := engine.Run(ctx, budget)
	spent := errors.Is(err, machine.ErrBudgetSpent)
	switch {
	case result.Halted != (err == nil):
		return result, fmt.Errorf("a run returned Halted = %t with the error %q", result.Halted, fmt.Sprint(err))
	case result.Cycles > budget || spent && result.Cycles < budget:
		return result, fmt.Errorf("a run with a budget of %d counted %d cycles", budget, result.Cycles)
	case result.Delegated > result.Cycles:
		return result, fmt.Errorf("a run of %d cycles says that it delegated %d", result.Cycles, result.Delegated)
	case spent:
		return result, nil
	}
	return result, err
}

// Recover turns an engine's panic into an error. It must be deferred.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the engine panicked: %v", cause)
	}
}
