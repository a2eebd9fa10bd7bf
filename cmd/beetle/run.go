package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/cmd/beetle/internal/history"
	"github.com/beetlelab/beetle/forth"
)

func newRunCommand() *cobra.Command {
	var options machineOptions
	var limits runLimits
	var stages, mapForPerf bool
	var code []string
	cmd := &cobra.Command{
		Use:   "run [FILE...]",
		Short: "Run Forth files, one object module, or a prompt",
		Long: `Run Forth files in order, then the code given with -e; or run one object module,
which is known by its header. With no file and no code, read Forth from standard input,
which on a terminal is a prompt.

At the prompt, the arrow keys, Home and End edit the line and recall earlier ones. Ctrl-C
clears the line or stops the running word, and on Unix Ctrl-Z suspends. The last 1,000 lines,
up to 256 KiB, are kept in the private file beetle/history under $XDG_STATE_HOME, or else under
~/.local/state (%LocalAppData% on Windows). A line that starts with a space is not saved.
With --sandbox or BEETLE_NO_HISTORY=1, the file is neither read nor written.

In the map that --perf-map writes when the run ends, WORD+24 is code that starts 24 bytes
into a word.

The exit status is the reason code given to HALT if that is 0 to 255, and 1 after an error.`,
		Example: `  beetle run -e '6 7 * . cr'
  beetle run --engine closure program.fs -e main
  beetle run program.fs --args input.txt -v
  beetle run --sandbox data --timeout 5s untrusted.fs`,
		RunE: func(cmd *cobra.Command, files []string) error {
			program, err := newProgram(files, code)
			if err != nil {
				return err
			}
			job, err := options.job(cmd)
			if err != nil {
				return err
			}
			if stages {
				if job.kind.New, err = printingStages(job.kind, cmd.ErrOrStderr()); err != nil {
					return err
				}
			}
			var profile *perfMap
			if mapForPerf {
				if profile, err = newPerfMap(job); err != nil {
					return err
				}
			}
			ctx, release, err := limits.apply(cmd, job)
			if err != nil {
				return err
			}
			defer release()
			if program.empty() && job.console.IsTerminal() && !cmd.Flags().Changed("sandbox") && os.Getenv("BEETLE_NO_HISTORY") == "" {
				job.console.KeepHistory(history.Open(cmd.ErrOrStderr()))
			}
			if err = job.run(ctx, program); profile != nil {
				err = cmp.Or(profile.write(), err)
			}
			return statusOfRun(limits.explain(job.finish(err)))
		},
	}
	options.addFlags(cmd)
	limits.addFlags(cmd)
	cmd.Flags().BoolVar(&stages, "print-stages", false, "print each stage of the native compiler on standard error")
	cmd.Flags().BoolVar(&mapForPerf, "perf-map", false, "name compiled words for Linux's perf, in /tmp/perf-PID.map")
	addEvaluateFlag(cmd, &code)
	addArgsFlag(cmd, &options.args)
	return cmd
}

// statusOfRun turns a reason code that fits into the exit status.
func statusOfRun(err error) error {
	if exit, ok := errors.AsType[*forth.Exit](err); ok && exit.Reason >= 0 && exit.Reason <= 255 {
		return exitStatus(exit.Reason)
	}
	return err
}

func (j *job) run(ctx context.Context, p program) error {
	if p.object != "" {
		if err := j.startObject(ctx, p.object); err != nil {
			return err
		}
		return fmt.Errorf("%s: %w", p.object, j.runMachine(ctx))
	}
	if p.empty() {
		j.console.Decode()
	}
	if err := j.startForth(ctx); err != nil {
		return err
	}
	switch {
	case !p.empty():
		return j.interpret(ctx, p)
	case j.console.IsTerminal():
		return j.prompt(ctx)
	}
	return j.system.Interact(ctx)
}

// prompt reads on after a mistake or a Ctrl-C.
func (j *job) prompt(ctx context.Context) error {
	fmt.Fprintln(j.stderr, "Beetle Forth. Type bye to leave.")
	ctx, stop := survivingInterrupts(ctx)
	defer stop()
	for {
		turn, stop := signal.NotifyContext(ctx, os.Interrupt)
		j.console.Until(turn)
		err := j.system.Interact(turn)
		stop()
		if _, mistake := errors.AsType[*forth.Error](err); !mistake {
			if !errors.Is(err, context.Canceled) || ctx.Err() != nil {
				return err
			}
			err = errors.New(" interrupted")
		}
		if err := j.console.Abandon(); err != nil {
			return err
		}
		fmt.Fprintln(j.stderr, j.withTrap(err))
	}
}

// survivingInterrupts returns a context that ends with ctx's deadline or SIGTERM, but not with Ctrl-C.
func survivingInterrupts(ctx context.Context) (context.Context, context.CancelFunc) {
	// Listening all the time keeps a Ctrl-C between two listeners from ending the process.
	ignored := make(chan os.Signal, 1)
	signal.Notify(ignored, os.Interrupt)
	lasting, stop := signal.NotifyContext(context.WithoutCancel(ctx), syscall.SIGTERM)
	cancel := func() {}
	if deadline, ok := ctx.Deadline(); ok {
		lasting, cancel = context.WithDeadline(lasting, deadline)
	}
	return lasting, func() { cancel(); stop(); signal.Stop(ignored) }
}
