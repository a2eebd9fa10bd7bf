package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/cmd/beetle/internal/supervise"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/machine"
)

// runLimits are the flags that confine a run.
type runLimits struct {
	budget  uint64
	timeout time.Duration
	sandbox string
}

func (l *runLimits) addFlags(cmd *cobra.Command) {
	cmd.Flags().Uint64Var(&l.budget, "budget", 0, "stop after `N` cycles")
	cmd.Flags().DurationVar(&l.timeout, "timeout", 0, "stop after this `TIME`, such as 500ms or 2m")
	cmd.Flags().StringVar(&l.sandbox, "sandbox", "", "let the program use only the files under `DIR`, and no environment variables")
}

// apply returns the context to run in, and what to call afterwards.
func (l *runLimits) apply(cmd *cobra.Command, j *job) (context.Context, func(), error) {
	given := cmd.Flags().Changed
	if given("budget") && l.budget == 0 || given("timeout") && l.timeout <= 0 {
		return nil, nil, usageErrorf("--budget and --timeout must be above zero")
	}
	if given("budget") {
		j.kind.New = supervise.Around(j.kind.New, supervise.Options{Budget: l.budget})
	}
	if given("sandbox") {
		root, err := os.OpenRoot(l.sandbox)
		if err != nil {
			return nil, nil, fmt.Errorf("--sandbox: %w", err)
		}
		j.config.Files, j.include, j.closers = machine.RootFiles(root), l.includeFromOutside, append(j.closers, root)
		j.config.Process.Getenv = nil
	}
	if !given("timeout") {
		return cmd.Context(), func() {}, nil
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), l.timeout)
	// Nothing can interrupt a program that is blocked on a pipe or a device.
	watchdog := time.AfterFunc(max(l.timeout, l.timeout+time.Second), func() { os.Exit(statusOf("beetle", l.explain(ctx.Err()))) })
	return ctx, func() { watchdog.Stop(); cancel() }, nil
}

// includeFromOutside reads a file that the user named, and gives it the name
// that leads to its neighbours from the sandbox.
func (l *runLimits) includeFromOutside(ctx context.Context, system *forth.System, path string) error {
	source, err := textfile.Read(path, 64<<20)
	if err != nil {
		return err
	}
	name, nameErr := filepath.Abs(path)
	dir, dirErr := filepath.Abs(l.sandbox)
	if err := errors.Join(nameErr, dirErr); err != nil {
		return err
	}
	if inside, err := filepath.Rel(dir, name); err == nil && filepath.IsLocal(inside) {
		name = inside
	}
	return system.Evaluate(ctx, name, source)
}

func (l *runLimits) explain(err error) error {
	switch {
	case errors.Is(err, machine.ErrBudgetSpent):
		return fmt.Errorf("stopped: the budget of %d cycles is spent", l.budget)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("stopped: the timeout of %v has passed", l.timeout)
	}
	return err
}
