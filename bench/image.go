package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
)

// An image is a program in the memory of a machine, ready to run.
type image interface {
	machine() *machine.Machine
	// run runs the program once, and notes its stack or reason code in got.
	run(ctx context.Context, got *outcome) error
	close() error
}

type loader func(context.Context, machine.Config, engines.Factory) (image, error)

// An interpreter feeds a program's source to a Forth system.
type interpreter func(context.Context, *forth.System) error

// forthImage runs main, or else interprets the whole source.
type forthImage struct {
	system    *forth.System
	main      uint32
	interpret interpreter // nil if the source defines main
}

func forthLoader(interpret interpreter) loader {
	return func(ctx context.Context, cfg machine.Config, factory engines.Factory) (image, error) {
		system, err := forth.New(cfg, factory)
		if err != nil {
			return nil, err
		}
		main, found, err := findMain(ctx, system, interpret)
		if found {
			return &forthImage{system: system, main: main}, nil
		}
		if err := errors.Join(err, system.Close()); err != nil {
			return nil, err
		}
		// The whole source is the program, so it needs a system that has not seen it.
		if system, err = forth.New(cfg, factory); err != nil {
			return nil, err
		}
		return &forthImage{system: system, interpret: interpret}, nil
	}
}

func findMain(ctx context.Context, system *forth.System, interpret interpreter) (xt uint32, found bool, err error) {
	if _, err := exitReason(interpret(ctx, system)); err != nil {
		return 0, false, err
	}
	return system.Find(ctx, "main")
}

func (f *forthImage) machine() *machine.Machine { return f.system.Machine() }
func (f *forthImage) close() error              { return f.system.Close() }

func (f *forthImage) run(ctx context.Context, got *outcome) (err error) {
	if f.interpret != nil {
		err = cmp.Or(f.interpret(ctx, f.system), f.machine().Close()) // BYE leaves the source open
	} else {
		_, err = f.system.Execute(ctx, f.main)
	}
	if got.reason, err = exitReason(err); err != nil {
		return err
	}
	for range f.system.Depth() {
		x, err := f.system.Pop()
		if err != nil {
			return err
		}
		got.stack = append(got.stack, x)
	}
	slices.Reverse(got.stack)
	return nil
}

// exitReason accepts BYE and HALT as ways for a program to end.
func exitReason(err error) (int32, error) {
	if exit, ok := errors.AsType[*forth.Exit](err); ok {
		return exit.Reason, checkReason(exit.Reason)
	}
	return 0, err
}

// checkReason takes a negative reason code, as all exceptions are, for a
// failure. Any other is the program's result.
func checkReason(reason int32) error {
	if reason < 0 {
		return fmt.Errorf("stopped with reason code %d: %w", reason, machine.Exception(reason))
	}
	return nil
}

// bareImage is bForth with no Forth system around it.
type bareImage struct {
	m      *machine.Machine
	engine engines.Engine
}

func bareLoader(cells []uint32) loader {
	return func(_ context.Context, cfg machine.Config, factory engines.Factory) (image, error) {
		m, err := machine.New(cfg)
		if err != nil {
			return nil, err
		}
		if m.StoreCells(machine.Origin, cells) != nil {
			return nil, machine.ErrDoesNotFit
		}
		engine, err := factory(m)
		if err != nil {
			return nil, err
		}
		return &bareImage{m, engine}, nil
	}
}

func (b *bareImage) machine() *machine.Machine { return b.m }
func (b *bareImage) close() error              { return errors.Join(b.engine.Close(), b.m.Close()) }

func (b *bareImage) run(ctx context.Context, got *outcome) error {
	if err := b.m.Start(machine.Origin); err != nil {
		return err
	}
	result, err := b.engine.Run(ctx, machine.Unlimited)
	if err != nil {
		return err
	}
	got.reason = result.Reason
	return cmp.Or(checkReason(result.Reason), b.m.Close()) // the next run opens its files anew
}
