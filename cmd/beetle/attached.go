package main

import (
	"bytes"
	"context"
	"os"

	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/library"
	"github.com/beetlelab/beetle/machine"
)

// runAttached is the main function of an executable that beetle build wrote.
func runAttached(ctx context.Context, saved *standalone.Program) error {
	kind, err := engines.Lookup(saved.Engine)
	if err != nil {
		return err
	}
	process := &machine.Process{Args: os.Args, Getenv: os.Getenv}
	j := newJob(kind, machine.Config{Memory: saved.Memory, Unchecked: saved.Unchecked, Process: process}, os.Stdin, os.Stdout, os.Stderr)
	if j.routines, err = library.Read(bytes.NewReader(saved.Library)); err != nil {
		return err
	}
	return statusOfRun(j.finish(j.resume(ctx, saved)))
}

func (j *job) resume(ctx context.Context, saved *standalone.Program) error {
	start := j.startForth
	if saved.Main == 0 {
		start = j.startMachine
	}
	if err := start(ctx); err != nil {
		return err
	}
	if err := saved.Restore(j.machine); err != nil {
		return err
	}
	if saved.Main == 0 {
		return j.runMachine(ctx)
	}
	_, err := j.system.Execute(ctx, saved.Main)
	return err
}
