package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/cmd/beetle/internal/console"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/internal/verify/lockstep"
	"github.com/beetlelab/beetle/internal/verify/randprog"
	"github.com/beetlelab/beetle/machine"
)

const maxVectorsFile = 256 << 20

// A verification is what the command line asked to check, and how it has gone.
type verification struct {
	cmd                       *cobra.Command
	kinds                     []engines.Kind
	vectorsFile, memory       string
	code, args                []string
	programs, seed, maxCycles uint64
	failed                    bool
}

func newVerifyCommand() *cobra.Command {
	var v verification
	var names []string
	v.cmd = &cobra.Command{
		Use:   "verify [FILE...]",
		Short: "Check the engines against the vectors, or against the reference on your program",
		Long: `Check the engines on the conformance vectors and on random programs. Given Forth
files or an object module, run that as 'beetle run' would, and compare each engine
with the reference. Its input is read and its files are written once; its output
is compared but not shown.

A disagreement is narrowed down to one cycle, and the exit status is 1.`,
		Example: `  beetle verify
  beetle verify --engines token,closure program.fs -e main`,
		RunE: func(_ *cobra.Command, files []string) (err error) {
			if v.kinds, err = lookupEngines(names); err != nil {
				return err
			}
			if err = v.run(files); err == nil && v.failed {
				return exitStatus(1)
			}
			return err
		},
	}
	flags := v.cmd.Flags()
	flags.StringSliceVar(&names, "engines", nil, "the engines to check, by `NAMES` separated by commas (default all)")
	flags.StringVar(&v.vectorsFile, "vectors", "", "check the vectors in `FILE` instead of the built-in checks")
	flags.Uint64Var(&v.programs, "programs", 500, "the `NUMBER` of random programs")
	flags.Uint64Var(&v.seed, "seed", 0, "the `NUMBER` of the first random program")
	flags.StringArrayVarP(&v.code, "evaluate", "e", nil, "Forth `CODE` to run after the files; may be repeated")
	flags.StringVar(&v.memory, "memory", "16M", "the `SIZE` of your program's memory")
	flags.Uint64Var(&v.maxCycles, "max-cycles", 100_000_000, "stop your program after this `NUMBER` of cycles")
	addArgsFlag(v.cmd, &v.args)
	return v.cmd
}

func (v *verification) run(files []string) error {
	given := v.cmd.Flags().Changed
	hasProgram := len(files)+len(v.code) > 0
	switch {
	case v.maxCycles == 0:
		return usageErrorf("--max-cycles must be at least 1")
	case !hasProgram && (given("memory") || given("max-cycles")):
		return usageErrorf("--memory and --max-cycles need a program: give a FILE or -e")
	case !hasProgram && given("args"):
		return usageErrorf("--args needs a program: give a FILE or -e")
	case (hasProgram || given("vectors")) && (given("programs") || given("seed")):
		return usageErrorf("--programs and --seed cannot be used with a program or with --vectors")
	case given("vectors"):
		if err := v.checkVectorsFile(); err != nil || !hasProgram {
			return err
		}
	case !hasProgram:
		vectors, err := conformance.Vectors()
		if err != nil {
			return err
		}
		if err := v.checkVectors(vectors); err != nil || v.programs == 0 {
			return err
		}
		return v.checkRandomPrograms()
	}
	return v.checkProgram(files)
}

func (v *verification) checkVectorsFile() error {
	text, err := textfile.Read(v.vectorsFile, maxVectorsFile)
	if err != nil {
		return err
	}
	vectors, err := conformance.ParseVectors(text)
	if err != nil {
		return fmt.Errorf("%s: %w", v.vectorsFile, err)
	}
	return v.checkVectors(vectors)
}

func (v *verification) checkVectors(vectors []conformance.Vector) error {
	return v.checkCases(uint64(len(vectors)), "vector", func(ctx context.Context, i uint64) (conformance.Trial, error) {
		return vectors[i].Trial(ctx)
	})
}

func (v *verification) checkRandomPrograms() error {
	return v.checkCases(v.programs, "random program", func(ctx context.Context, i uint64) (conformance.Trial, error) {
		return randprog.Trial(ctx, v.seed+i, nil)
	})
}

// checkCases puts every engine through some trials, until its first failure.
func (v *verification) checkCases(count uint64, noun string, prepare func(context.Context, uint64) (conformance.Trial, error)) error {
	ctx := v.cmd.Context()
	failures := make([]error, len(v.kinds))
	for i := uint64(0); i < count && slices.Contains(failures, nil); i++ {
		trial, err := prepare(ctx, i)
		if err != nil {
			return err
		}
		for k, kind := range v.kinds {
			if failures[k] == nil {
				failures[k] = trial.Check(ctx, kind.New)
			}
		}
	}
	return v.print(failures, countOf(count, noun))
}

func (v *verification) checkProgram(files []string) error {
	size, err := parseMemorySize(v.memory)
	if err != nil {
		return err
	}
	named, err := newProgram(files, v.code)
	if err != nil {
		return err
	}
	program := func(ctx context.Context, config machine.Config, factory engines.Factory) error {
		job := newJob(engines.Kind{New: factory}, config, strings.NewReader(""), io.Discard, io.Discard)
		job.config = config // the comparison gives the input and takes the output
		return job.finish(job.run(ctx, named))
	}
	var factories []engines.Factory
	for _, kind := range v.kinds {
		factories = append(factories, kind.New)
	}
	keyboard := console.New(v.cmd.InOrStdin(), io.Discard)
	keyboard.Until(v.cmd.Context())
	config := machine.Config{Memory: size, Input: keyboard, Terminal: keyboard, Files: machine.HostFiles(), Process: processInEnvironment(v.args)}
	report, err := lockstep.Compare(v.cmd.Context(), program, config, factories, v.maxCycles)
	if err = cmp.Or(err, keyboard.Close()); err != nil {
		return err
	}

	extent := countOf(report.Cycles, "cycle") + ", to the end of the program"
	if exit, ok := errors.AsType[*forth.Exit](report.Ending); ok {
		extent += fmt.Sprintf(" (reason %d)", exit.Reason)
	} else if report.Ending != nil {
		// The program failed, so its work went unchecked: that is no pass.
		if !slices.ContainsFunc(report.Disagreements, func(err error) bool { return err != nil }) {
			return report.Ending
		}
		extent = countOf(report.Cycles, "cycle") + ", until the program failed: " + report.Ending.Error()
	} else if report.Stopped {
		extent = "the first " + countOf(report.Cycles, "cycle") + " only: the program was still running (see --max-cycles)"
	}
	if report.Doubts > 0 {
		v.cmd.PrintErrf("beetle: warning: the program used an unspecified cell %s, first in cycle %d; "+
			"each engine was given the reference's value\n", countOf(report.Doubts, "time"), report.FirstDoubt)
	}
	return v.print(report.Disagreements, extent)
}

func (v *verification) print(failures []error, extent string) error {
	if err := v.cmd.Context().Err(); err != nil {
		return err
	}
	width := len(slices.MaxFunc(v.kinds, func(a, b engines.Kind) int { return len(a.Name) - len(b.Name) }).Name)
	for i, kind := range v.kinds {
		verdict := "ok    " + extent
		if failures[i] != nil {
			verdict, v.failed = "FAIL  "+failures[i].Error(), true
		}
		if _, err := fmt.Fprintf(v.cmd.OutOrStdout(), "%-*s  %s\n", width, kind.Name, verdict); err != nil {
			return err
		}
	}
	return nil
}

func countOf(n uint64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
