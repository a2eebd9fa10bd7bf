package bench

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
)

// A script is a Forth program: sources to load, and then Code or a call of main.
type script struct {
	Sources []source
	Code    []verbatim
	// Whole makes loading a part of every run.
	Whole bool
	// OnlyLoads means that there is no Code, and that main is not to be called.
	OnlyLoads bool
}

type source struct {
	Path verbatim
	Text verbatim // if empty, it is read from Path, and finds the files beside it
}

func (s *script) callsMain() bool { return len(s.Code) == 0 && !s.OnlyLoads }

// load is the script's loader.
func (s *script) load(ctx context.Context, cfg machine.Config, factory engines.Factory) (image, error) {
	system, err := forth.New(cfg, factory)
	if err != nil {
		return nil, err
	}
	f := &forthImage{script: *s, system: system}
	if !s.Whole {
		if err := f.loadSources(ctx); err != nil {
			return nil, errors.Join(err, system.Close())
		}
	}
	return f, nil
}

// A forthImage is a script in a Forth system.
type forthImage struct {
	script
	system *forth.System
	main   uint32      // 0 if there is none to call
	exit   *forth.Exit // the BYE or HALT that ended the loading, if one did
}

func (f *forthImage) machine() *machine.Machine { return f.system.Machine() }
func (f *forthImage) close() error              { return f.system.Close() }

func (f *forthImage) loadSources(ctx context.Context) (err error) {
	for i := 0; i < len(f.Sources) && err == nil; i++ {
		if s := f.Sources[i]; s.Text == "" {
			err = f.system.Include(ctx, string(s.Path))
		} else {
			err = f.system.Evaluate(ctx, string(s.Path), string(s.Text))
		}
	}
	f.exit, _ = errors.AsType[*forth.Exit](err)
	if _, err := exitReason(err); err != nil || !f.callsMain() {
		return err
	}
	f.main, _, err = f.system.Find(ctx, "main")
	return err
}

func (f *forthImage) interpret(ctx context.Context) error {
	if f.Whole {
		if err := f.loadSources(ctx); err != nil {
			return err
		}
	}
	for _, code := range f.Code {
		if err := f.system.Evaluate(ctx, "-e", string(code)); err != nil {
			return err
		}
	}
	switch {
	case f.main != 0:
		_, err := f.system.Execute(ctx, f.main)
		return err
	case f.callsMain():
		return errors.New("main is not defined")
	case f.OnlyLoads && f.exit != nil:
		return f.exit
	}
	return nil
}

func (f *forthImage) run(ctx context.Context, got *outcome) (err error) {
	// The next run opens its files anew, and BYE leaves even the source open.
	got.reason, err = exitReason(f.interpret(ctx))
	if err := cmp.Or(err, f.machine().Close()); err != nil {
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
