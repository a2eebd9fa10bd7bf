package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/cmd/beetle/internal/collect"
	"github.com/beetlelab/beetle/report"
)

func newBenchCommand() *cobra.Command {
	var (
		opts        bench.Options
		engineNames []string
		output      string
	)
	cmd := &cobra.Command{
		Use:   "bench [FILE...]",
		Short: "Measure the engines, save the results and print the comparison",
		Long: `Measure the engines, save the results and print the comparison on one screen.
"beetle report" on the saved file prints everything.

With no FILE or -e, bench runs the built-in workloads, kernels and families:
  ` + strings.NewReplacer(" chess", "\n  chess", " repeated", "\n  repeated").Replace(strings.Join(bench.Names(), ", ")) + `

A FILE is Forth source or an object module. If the source defines main, that is
measured; otherwise the whole file is. With -e, the files are loaded in order and
the code is measured. Each program is measured warm, and as the first run of a new
process. Ctrl-C keeps the finished samples, and the exit status is then 1.

With a FILE, --workloads adds built-in ones. An interval needs a --count of
at least 6. The method is in docs/benchmarking.md.`,
		Example: `  beetle bench
  beetle bench --engines switch,token --workloads sieve,fib --count 20
  beetle bench mine.fs -o mine.txt
  beetle bench lib.fs game.fs -e '5 search' --input moves.txt`,
		RunE: func(cmd *cobra.Command, files []string) (err error) {
			if cmd.Flags().Changed(firstRunFlag) {
				return bench.ServeFirstRun(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
			}
			if opts.Count < 1 {
				return usageErrorf("--count must be at least 1, not %d", opts.Count)
			}
			if len(engineNames) == 0 {
				opts.Engines = bench.DefaultEngines()
			} else if opts.Engines, err = lookupEngines(engineNames); err != nil {
				return err
			}
			for i, name := range opts.Workloads {
				opts.Workloads[i] = strings.TrimSpace(name)
			}
			opts.Files, opts.Control = files, len(opts.Engines) > 1
			if err := describeProgram(cmd, &opts); err != nil {
				return err
			}
			return runBench(cmd, opts, resultsFile(output))
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&engineNames, "engines", nil, "the `engines` to compare, separated by commas, or all\n(default one of each kind, which takes about a minute)")
	flags.StringSliceVar(&opts.Workloads, "workloads", nil, "measure only these built-in `workloads`, kernels and families")
	flags.IntVar(&opts.Count, "count", bench.DefaultCount, "take `N` samples of each benchmark on each engine")
	flags.StringVarP(&output, "output", "o", "", "save the results in `FILE`; - prints them instead of the comparison\n(default beetle-DATE-TIME.txt)")
	addProgramFlags(cmd, &opts)
	addCPUFlag(cmd, &opts)
	addCollectFlags(cmd)
	return cmd
}

func runBench(cmd *cobra.Command, opts bench.Options, file resultsFile) error {
	if err := file.check(filesRead(opts)); err != nil {
		return err
	}
	progress := newBenchProgress(cmd.ErrOrStderr())
	opts.Progress = progress.show
	var results bytes.Buffer
	runErr := takeSamples(cmd, &results, opts, progress)
	progress.clear()
	if errors.Is(runErr, bench.ErrUnknownWorkload) {
		return usageError{runErr}
	}
	if results.Len() == 0 {
		return runErr
	}
	if file == standardOutput {
		_, err := results.WriteTo(cmd.OutOrStdout())
		return cmp.Or(runErr, err)
	}
	path, saveErr := file.save(results.Bytes())
	if saveErr == nil {
		samples := bytes.Count(results.Bytes(), []byte("\nBenchmark"))
		fmt.Fprintf(cmd.ErrOrStderr(), "samples saved in %s: %d\n", path, samples)
	}
	// An engine that went wrong has not earned a place in a ranking.
	if runErr != nil && !errors.Is(runErr, context.Canceled) && !errors.Is(runErr, collect.ErrHostFailed) {
		return errors.Join(saveErr, runErr)
	}
	if cmd.Flags().Changed("against") {
		return cmp.Or(saveErr, runErr, printChange(cmd, &results, runErr == nil))
	}
	return cmp.Or(saveErr, runErr, report.Write(cmd.OutOrStdout(), report.Options{Format: "screen"}, report.Input{Name: path, Results: &results}))
}
