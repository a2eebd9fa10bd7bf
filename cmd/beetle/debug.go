package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/cmd/beetle/internal/console"
	"github.com/beetlelab/beetle/cmd/beetle/internal/debugger"
)

func newDebugCommand() *cobra.Command {
	var options machineOptions
	var code []string
	var input string
	cmd := &cobra.Command{
		Use:   "debug [FILE...]",
		Short: "Step through a program, with breakpoints, a trace and counts",
		Long: `Run Forth files, then the code given with -e or else the word main; or run one object module.
It stops at the first instruction of the program's own, and reads commands from standard input.
In a script, # starts a comment line, and the exit status is 1 if a command or the program failed.
A breakpoint is at the start of an instruction cell. To memory, a variable's name means its data.

` + debugger.Help(),
		Example: `  beetle debug program.fs
  printf 'until square\nstep 2\nstack\n' | beetle debug -e ': square dup * ; : main 7 square . ; main'`,
		RunE: func(cmd *cobra.Command, files []string) error {
			program, err := newProgram(files, code)
			if err != nil {
				return err
			}
			job, err := options.job(cmd)
			if err != nil {
				return err
			}
			var source io.Reader = strings.NewReader("")
			if input != "" {
				file, err := os.Open(input)
				if err != nil {
					return err
				}
				source, job.closers = file, []io.Closer{file}
			}
			keyboard := console.New(source, io.Discard) // the job's own has the commands
			job.config.Input, job.config.Terminal, job.closers = keyboard, keyboard, append(job.closers, keyboard)
			return job.finish(job.debug(cmd.Context(), program))
		},
	}
	options.addFlags(cmd)
	addEvaluateFlag(cmd, &code)
	addArgsFlag(cmd, &options.args)
	cmd.Flags().StringVar(&input, "input", "", "the `FILE` that the program reads with KEY (default: it has no input)")
	return cmd
}

func (j *job) debug(ctx context.Context, p program) error {
	d := debugger.New(j.console, j.stderr)
	j.kind.New = d.Around(j.kind.New)
	if j.console.Decode(); j.console.IsTerminal() {
		var stop func()
		ctx, stop = survivingInterrupts(ctx)
		defer stop()
		signal.Notify(d.Interrupts, os.Interrupt)
		defer signal.Stop(d.Interrupts)
	}
	run := j.runMachine
	if p.object != "" {
		if err := j.startObject(ctx, p.object); err != nil {
			return err
		}
	} else {
		if err := j.startForth(ctx); err != nil {
			return err
		}
		d.KnowForth(j.system)
		run = func(ctx context.Context) error { return j.withTrap(j.interpretThenMain(ctx, p)) }
	}
	ok, err := d.Debug(ctx, run)
	if err == nil && !ok && !j.console.IsTerminal() {
		return exitStatus(1)
	}
	return err
}

func (j *job) interpretThenMain(ctx context.Context, p program) error {
	if err := j.interpret(ctx, p); err != nil || len(p.code) > 0 {
		return err
	}
	xt, found, err := j.system.Find(ctx, "main")
	if found {
		_, err = j.system.Execute(ctx, xt)
	}
	return err
}
