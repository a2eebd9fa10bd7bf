package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/bench"
)

const (
	// firstRunFlag makes bench serve one first run for the bench that started it.
	firstRunFlag = "serve-first-run"
	// oneArgFlag gives a worker one argument, where --args would take its whole line.
	oneArgFlag = "program-arg"
)

// addProgramFlags adds the flags that say how the user's program is run.
func addProgramFlags(cmd *cobra.Command, opts *bench.Options) {
	flags := cmd.Flags()
	addOwnProgramFlags(cmd, opts, "measure")
	flags.BoolVar(&opts.NoFirstRuns, "no-first-runs", false, "measure only warm runs")
	flags.StringArrayVar(&opts.Args, oneArgFlag, nil, "")
	flags.Bool(firstRunFlag, false, "")
	flags.Lookup(oneArgFlag).Hidden, flags.Lookup(firstRunFlag).Hidden = true, true
}

// addOwnProgramFlags adds those of them that are not about measuring.
func addOwnProgramFlags(cmd *cobra.Command, opts *bench.Options, verb string) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&opts.Code, "evaluate", "e", nil, "load the files as one program, and "+verb+" this Forth `CODE`; may be repeated")
	flags.String("memory", "16M", "the `SIZE` of the program's memory in bytes, or with K, M or G")
	flags.StringVar(&opts.Input, "input", "", "give the program this `FILE` as its input")
	addArgsFlag(cmd, &opts.Args)
}

// describeProgram checks those flags, and completes opts from them.
func describeProgram(cmd *cobra.Command, opts *bench.Options) (err error) {
	flags := cmd.Flags()
	for _, name := range []string{"memory", "input", "args"} {
		if flags.Changed(name) && len(opts.Files)+len(opts.Code) == 0 {
			return usageErrorf("--%s is for your own program, so it needs a FILE or -e", name)
		}
	}
	if len(opts.Code) > 0 {
		if _, err := newProgram(opts.Files, opts.Code); err != nil {
			return err
		}
	}
	if flags.Changed("memory") {
		if opts.Memory, err = parseMemorySize(flags.Lookup("memory").Value.String()); err != nil {
			return err
		}
	}
	self, err := os.Executable()
	if err == nil { // Otherwise the report says that first runs leave out the start of a process.
		opts.FirstRunCommand = []string{self, "bench", "--" + firstRunFlag}
	}
	return nil
}

// filesRead lists the files that the command line gives the user's programs.
func filesRead(opts bench.Options) []string {
	if opts.Input == "" {
		return opts.Files
	}
	return append([]string{opts.Input}, opts.Files...)
}
