package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/internal/chart"
	"github.com/beetlelab/beetle/models/minimal"
)

func newMinimalCommand() *cobra.Command {
	var code, promoted []string
	var output, format string
	var trace, experiment bool
	var limit uint64
	cmd := &cobra.Command{
		Use:   "minimal [FILE...] [-e WORDS]",
		Short: "Run Forth on Patel's machine of nine instructions",
		Long: `Run a program on Patel's minimal machine, and print its stack, dispatches and clock phases.
It runs the words outside definitions, or else main. With no program it runs the paper's
closing example or, for --experiment, the lab's workload. The words are in docs/models.md.`,
		Example: `  beetle model minimal -e '6 7 *'
  beetle model minimal -e '5 dup' --trace
  beetle model minimal --experiment --format svg > chart.svg`,
		RunE: func(cmd *cobra.Command, files []string) error {
			if !slices.Contains(experimentFormats(), format) || format != "text" && !experiment {
				return usageErrorf("--format %q: want text, or with --experiment csv or svg", format)
			}
			sources, err := readSources[minimal.Source](files, code)
			if err = cmp.Or(err, refuseToReplace(output, files...)); err != nil {
				return err
			}
			out := bufio.NewWriter(cmd.OutOrStdout())
			if len(sources) == 0 && experiment {
				sources = []minimal.Source{{Name: "program.fs", Text: minimal.Sample}}
			} else if len(sources) == 0 {
				fmt.Fprintln(out, minimal.ClosingExample)
				sources = []minimal.Source{{Name: "example", Text: minimal.ClosingExample}}
			}
			p, err := minimal.Compile(sources...)
			if err != nil {
				return err
			}
			if experiment {
				var rounds []minimal.Round
				if rounds, err = minimal.Experiment(cmd.Context(), p, limit); err == nil {
					err = printRounds(out, rounds, format)
				}
			} else {
				m, badName := minimal.NewMachine(p, promoted...)
				if badName != nil {
					return usageError{badName}
				}
				if err = m.Run(cmd.Context(), limit, minimalTracer(out, m, trace)); err == nil {
					fmt.Fprintf(out, "stack: %s\n%d dispatches in %d clock phases\n", stackText(m.Stack()), m.Dispatches, m.Phases)
				}
			}
			if err = cmp.Or(out.Flush(), err); err != nil || output == "" {
				return err
			}
			return writeObject(output, p.Beetle)
		},
	}
	addEvaluateFlag(cmd, &code)
	flags := cmd.Flags()
	flags.BoolVar(&trace, "trace", false, "show each instruction's transfers, and the registers after it")
	flags.StringSliceVar(&promoted, "promote", nil, "make these derived `WORDS` primitives")
	flags.BoolVar(&experiment, "experiment", false, "promote the most rewarding word again and again, and chart the dispatches")
	flags.StringVar(&format, "format", "text", "the `FORMAT` of the experiment: text, csv or svg")
	flags.Uint64Var(&limit, "max-dispatches", 200_000_000, "stop after `N` instructions")
	flags.StringVarP(&output, "output", "o", "", "save the program, in the same instructions of Beetle, as an object module in `FILE`")
	cmd.MarkFlagsMutuallyExclusive("experiment", "trace")
	cmd.MarkFlagsMutuallyExclusive("experiment", "promote")
	return cmd
}

func experimentFormats() []string { return []string{"text", "csv", "svg"} }

func minimalTracer(out io.Writer, m *minimal.Machine, wanted bool) func(minimal.Step) error {
	if !wanted {
		return nil
	}
	fmt.Fprintf(out, "Each instruction starts with %s. The next phase adds a cell to ip.\n\n", minimal.FetchTransfers)
	fmt.Fprintf(out, "%6s  %-14s %-17s %s\n", "phases", "at", "instruction", "transfers, and the registers after them")
	top := func(stack []uint32) string {
		text := strings.Trim(fmt.Sprint(stack[max(0, len(stack)-4):]), "[]")
		if len(stack) > 4 {
			return "... " + text
		}
		return text
	}
	return func(step minimal.Step) error {
		_, err := fmt.Fprintf(out, "%6d  %-14s %-17s %s\n%8sir %-5d ip %-5d ma %-5d md %-5d tos %-5d ps [%s]  rs [%s]\n",
			m.Phases, step.Place, step.Instruction, step.Transfers, "", m.IR, m.IP, m.MA, m.MD, m.TOS, top(m.PS[min(1, len(m.PS)):]), top(m.RS))
		return err
	}
}

func printRounds(out io.Writer, rounds []minimal.Round, format string) error {
	switch format {
	case "svg":
		series := chart.Series{Label: "best word first"}
		for _, r := range rounds {
			series.Points = append(series.Points, chart.Point{X: float64(r.Primitives), Y: float64(r.Dispatches) / 1000})
		}
		svg, err := chart.Lines(chart.Axis{Label: "primitives, call included"}, chart.Axis{Label: "thousands of dispatches", Log: true}, []chart.Series{series})
		fmt.Fprint(out, svg)
		return err
	case "csv":
		fmt.Fprintln(out, "primitives,dispatches,phases,promoted")
		for _, r := range rounds {
			// The prefix keeps a spreadsheet from taking + or - for a formula.
			fmt.Fprintf(out, "%d,%d,%d,%s\n", r.Primitives, r.Dispatches, r.Phases, strings.TrimSuffix("word "+r.Promoted, "word "))
		}
		return nil
	}
	fmt.Fprintf(out, "%10s  %-10s %11s %11s  %s\n", "primitives", "promoted", "dispatches", "phases", "dispatches, 6 marks for each factor of 10")
	for _, r := range rounds {
		bar := strings.Repeat("#", int(math.Round(6*math.Log10(float64(r.Dispatches)))))
		fmt.Fprintf(out, "%10d  %-10s %11d %11d  %s\n", r.Primitives, r.Promoted, r.Dispatches, r.Phases, bar)
	}
	return nil
}
