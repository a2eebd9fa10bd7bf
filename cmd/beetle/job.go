package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/beetlelab/beetle/cmd/beetle/internal/console"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/library"
	"github.com/beetlelab/beetle/machine"
)

// A job is one machine on the process's console, with or without a Forth.
type job struct {
	kind     engines.Kind
	config   machine.Config
	routines []library.Routine
	console  *console.Console
	stderr   io.Writer
	include  func(context.Context, *forth.System, string) error // a file from the command line

	machine *machine.Machine
	engine  engines.Engine
	system  *forth.System // nil for an object module
	library *library.Library
	closers []io.Closer
}

func newJob(kind engines.Kind, config machine.Config, stdin io.Reader, stdout, stderr io.Writer) *job {
	c := console.New(stdin, stdout)
	c.Serve(&config, stderr)
	include := func(ctx context.Context, system *forth.System, path string) error { return system.Include(ctx, path) }
	return &job{kind: kind, config: config, console: c, stderr: stderr, include: include}
}

func (j *job) startForth(ctx context.Context) (err error) {
	if j.system, err = forth.New(j.config, j.kind.New); err != nil {
		return err
	}
	j.machine, j.engine, j.closers = j.system.Machine(), j.system.Engine(), append(j.closers, j.system)
	j.console.FollowForth(j.machine)
	return j.connect(ctx)
}

func (j *job) startMachine(ctx context.Context) (err error) {
	if j.machine, err = machine.New(j.config); err != nil {
		return err
	}
	if j.engine, err = j.kind.New(j.machine); err != nil {
		return err
	}
	j.closers = append(j.closers, j.machine, j.engine)
	return j.connect(ctx)
}

func (j *job) connect(ctx context.Context) (err error) {
	j.console.Until(ctx)
	if len(j.routines) > 0 {
		if j.library, err = library.Install(ctx, j.machine, j.routines); err == nil {
			j.closers = append(j.closers, j.library)
		}
	}
	return err
}

// startObject loads an object module, and leaves EP at its entry.
func (j *job) startObject(ctx context.Context, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := j.startMachine(ctx); err != nil {
		return err
	}
	if err := j.machine.LoadObject(file, machine.Origin); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// runMachine fetches from EP and runs. A halt is a *forth.Exit, so it never returns nil.
func (j *job) runMachine(ctx context.Context) error {
	if err := j.machine.Start(j.machine.EP); err != nil {
		return err
	}
	result, err := j.engine.Run(ctx, machine.Unlimited)
	return cmp.Or[error](err, &forth.Exit{Reason: result.Reason})
}

func (j *job) interpret(ctx context.Context, p program) error {
	for _, path := range p.files {
		if err := j.include(ctx, j.system, path); err != nil {
			return err
		}
	}
	for _, code := range p.code {
		if err := j.system.Evaluate(ctx, "-e", code); err != nil {
			return err
		}
	}
	return nil
}

// withTrap adds to an error why the library routine behind it failed.
func (j *job) withTrap(err error) error {
	if e, ok := errors.AsType[*forth.Error](err); ok && machine.Exception(e.Code) == library.Trapped && j.library != nil {
		if trap := j.library.LastTrap(); trap != nil {
			return fmt.Errorf("%w: %w", err, trap)
		}
	}
	return err
}

// finish writes the last of the output, releases everything, and returns the job's error.
func (j *job) finish(err error) error {
	err = cmp.Or(j.console.Flush(), j.withTrap(err), j.console.Close())
	for _, closer := range slices.Backward(j.closers) {
		err = cmp.Or(err, closer.Close())
	}
	return err
}
