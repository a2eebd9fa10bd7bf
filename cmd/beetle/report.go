package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/report"
)

func newReportCommand() *cobra.Command {
	var options report.Options
	var failOver string
	formats := strings.Join(report.Formats(), ", ")
	cmd := &cobra.Command{
		Use:   "report [FILE...]",
		Short: "Compare saved results, from one CPU or many",
		Long: `Compare the engines in results saved by "beetle bench", or in logs of "go test -bench".
With no FILE, or where FILE is -, read standard input. Results from different CPUs,
builds, packages or workload versions are shown side by side and never pooled.

In a log of other benchmarks, the engine is the part of the name that plainly is one.
--engine chooses another, as benchstat's -col does: /impl for VM/impl=switch, /2 for
Run/fib/switch, /last for the last part, .name for the function, name-start or name-end
for half of it, or a configuration key such as pkg. '/impl@(a b)' takes only a and b.

With --fail-over, give two files, the old results and then the new. The status is 1 if an
engine has become significantly slower on a workload by more than that percentage, or if
the files cannot be compared, as when a log failed or was cut short.`,
		Example: `  beetle report laptop.txt server.txt
  beetle report results.txt --format html > results.html
  beetle report old.txt new.txt --fail-over 5%
  beetle report sorts.log --engine /impl
  go test -bench . -count 10 ./bench | beetle report --baseline token --format markdown`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if !slices.Contains(report.Formats(), options.Format) {
				return usageErrorf("unknown format %q: choose from %s", options.Format, formats)
			}
			if len(paths) == 0 {
				paths = []string{"-"}
			}
			if i := slices.Index(paths, "-"); i >= 0 && slices.Contains(paths[i+1:], "-") {
				return usageErrorf("standard input (-) is given twice")
			}
			write := func(w io.Writer, inputs []report.Input) error { return report.Write(w, options, inputs...) }
			if cmd.Flags().Changed("fail-over") {
				percent, err := gateThreshold(failOver, paths, options)
				if err != nil {
					return err
				}
				write = func(w io.Writer, inputs []report.Input) error {
					return report.Gate(w, options, percent, inputs[0], inputs[1])
				}
			}
			return printReport(cmd.Context(), cmd.OutOrStdout(), cmd.InOrStdin(), paths, write)
		},
	}
	cmd.Flags().StringVar(&options.Format, "format", report.Formats()[0], "output `format`: "+formats)
	cmd.Flags().StringVar(&options.Baseline, "baseline", "", "`engine` that the others are set against (default switch)")
	cmd.Flags().StringVar(&options.Engine, "engine", "", "`part` of a benchmark's name that is the engine, such as /impl, /2 or .name")
	cmd.Flags().StringVar(&options.Ignore, "ignore", "", "configuration `keys` that should not keep results apart, with commas")
	cmd.Flags().StringVar(&failOver, "fail-over", "", "fail if the second file is slower than the first by over this `percentage`, such as 5%")
	cmd.MarkFlagsMutuallyExclusive("baseline", "fail-over")
	return cmd
}

func parseFailOver(text string) (float64, error) {
	// Without the sign, 0.05 could mean 5% or a hundredth of that.
	digits, signed := strings.CutSuffix(text, "%")
	percent, err := strconv.ParseFloat(digits, 64)
	if !signed || err != nil || percent < 0 || math.IsNaN(percent) || math.IsInf(percent, 0) {
		return 0, usageErrorf("--fail-over needs a percentage such as 5%%, not %q", text)
	}
	return percent, nil
}

func gateThreshold(text string, paths []string, options report.Options) (float64, error) {
	percent, err := parseFailOver(text)
	switch {
	case err != nil:
		return 0, err
	case len(paths) != 2:
		return 0, usageErrorf("--fail-over needs two files, the old results and then the new")
	case options.Format == "svg":
		return 0, usageErrorf("--fail-over has no chart to write as svg")
	case options.Format == "screen":
		return 0, usageErrorf("--fail-over has no screen format: use text")
	}
	return percent, nil
}

type reportWriter func(io.Writer, []report.Input) error

func printReport(ctx context.Context, stdout io.Writer, stdin io.Reader, paths []string, write reportWriter) error {
	var text bytes.Buffer
	done := make(chan error, 1)
	// Reading a terminal or a pipe can block, and Ctrl-C must not wait for it.
	go func() { done <- reportOnFiles(&text, stdin, paths, write) }()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		if errors.Is(err, report.ErrUnknownBaseline) || errors.Is(err, report.ErrEngine) {
			return usageErrorf("%w", err)
		}
		// A gate that fails has still written its comparison.
		_, writeErr := text.WriteTo(stdout)
		return cmp.Or(err, writeErr)
	}
}

func reportOnFiles(w io.Writer, stdin io.Reader, paths []string, write reportWriter) error {
	inputs := make([]report.Input, len(paths))
	for i, path := range paths {
		if path == "-" {
			inputs[i] = report.Input{Name: "standard input", Results: stdin}
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		inputs[i] = report.Input{Name: path, Results: file}
	}
	return write(w, inputs)
}
