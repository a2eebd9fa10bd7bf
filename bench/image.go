package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/beetlelab/beetle/engines"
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
