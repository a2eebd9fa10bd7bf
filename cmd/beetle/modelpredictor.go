package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/cmd/beetle/internal/predictor"
	"github.com/beetlelab/beetle/cmd/beetle/internal/replay"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/atomicfile"
	"github.com/beetlelab/beetle/report"
)

const (
	// Every built-in workload ends within usualCycles.
	usualCycles = 30_000_000
	// glanceCycles keeps the command quick when it is given no workload.
	glanceCycles = 1_000_000
	mostWords    = 10_000
)

type predictorOptions struct {
	replay.Request
	engines, predictors     []string
	format, output, results string
	measure                 bool
}

func newPredictorCommand() *cobra.Command {
	var o predictorOptions
	cmd := &cobra.Command{
		Use:   "predictor [FILE...]",
		Short: "Simulate how branch predictors fare on each engine's dispatches",
		Long: `Replay a program's dispatches, as each engine would make them, through simulated branch
predictors. The counts are exact and repeatable. They are a simulation, not a measurement.

FILE, -e and --workloads are as for "beetle bench". With none, it replays the start of the
four application workloads. With --results or --measure it replays the sweep too, and by
default every workload that was measured, and sets predicted times beside measured ones.

The JSON is an array with an object for each workload, engine and predictor. Besides those
three it has dispatches, misses, returns, cycles, complete and simulated; words for your
own Forth; and times, in ns, if there are measurements.`,
		Example: `  beetle model predictor
  beetle model predictor mine.fs --engines switch,dtc
  beetle model predictor --workloads sweep --engines dtc --ittage-entries 2048
  beetle model predictor --measure
  beetle model predictor --format html -o predictor.html`,
		RunE: func(cmd *cobra.Command, files []string) error {
			o.Bench.Files = files
			if err := o.check(cmd); err != nil {
				return err
			}
			simulation, err := o.simulate(cmd)
			if errors.Is(err, bench.ErrUnknownWorkload) {
				return usageError{err}
			} else if err != nil {
				return err
			}
			return o.write(cmd, simulation)
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&o.engines, "engines", nil, "the `engines` to replay, or all (default "+strings.Join(replayedEngines(), ",")+")")
	flags.StringSliceVar(&o.Bench.Workloads, "workloads", nil, "replay these built-in `workloads`, kernels and families")
	flags.StringSliceVar(&o.predictors, "predictors", predictorNames(), "the `predictors` to simulate")
	flags.Uint64Var(&o.MaxCycles, "max-cycles", 0, fmt.Sprintf("replay at most `N` cycles of each workload, up to %d\n(default %d, or %d with no workload or measurements)",
		replay.TrialCycles, usualCycles, glanceCycles))
	flags.IntVar(&o.Words, "words", 5, fmt.Sprintf("list the `N` words of your program that miss most, up to %d", mostWords))
	flags.StringVar(&o.results, "results", "", "set predictions beside the times that bench saved in `FILE`")
	flags.BoolVar(&o.measure, "measure", false, "measure this CPU as bench does, and set predictions beside that")
	flags.StringVar(&o.format, "format", "text", "the `FORMAT`: text, json, or html for a page that steps through a loop")
	flags.StringVarP(&o.output, "output", "o", "", "write to `FILE` instead of standard output")
	for _, size := range o.Sizes.List() {
		flags.IntVar(size.Value, size.Name, size.Usual, "`N` "+size.About+": "+size.Limits())
	}
	addOwnProgramFlags(cmd, &o.Bench, "replay")
	cmd.MarkFlagsMutuallyExclusive("results", "measure")
	return cmd
}

func predictorFormats() []string { return []string{"text", "json", "html"} }

func replayedEngines() []string { return []string{"switch", "token", "token-fused", "dtc", "stc"} }

func predictorNames() (names []string) {
	for _, kind := range predictor.Kinds() {
		names = append(names, kind.Name)
	}
	return names
}

// check completes the request from the flags.
func (o *predictorOptions) check(cmd *cobra.Command) (err error) {
	switch {
	case !slices.Contains(predictorFormats(), o.format):
		return usageErrorf("--format %q: want text, json or html", o.format)
	case cmd.Flags().Changed("max-cycles") && (o.MaxCycles < 1 || o.MaxCycles > replay.TrialCycles):
		return usageErrorf("--max-cycles must be from 1 to %d", replay.TrialCycles)
	case o.Words < 0 || o.Words > mostWords:
		return usageErrorf("--words must be from 0 to %d", mostWords)
	case len(o.predictors) == 0:
		return usageErrorf("--predictors needs one of %s", strings.Join(predictorNames(), ", "))
	}
	for _, size := range o.Sizes.List() {
		if !size.Valid() {
			return usageErrorf("--%s must be %s, not %d", size.Name, size.Limits(), *size.Value)
		}
	}
	for i, name := range o.predictors {
		if o.predictors[i] = strings.TrimSpace(name); !slices.Contains(predictorNames(), o.predictors[i]) {
			return usageErrorf("unknown predictor %q (known: %s)", name, strings.Join(predictorNames(), ", "))
		}
	}
	o.Predictors = slices.DeleteFunc(predictor.Kinds(), func(k predictor.Kind) bool { return !slices.Contains(o.predictors, k.Name) })
	for i, name := range o.Bench.Workloads {
		o.Bench.Workloads[i] = strings.TrimSpace(name)
	}
	if o.Bench.Engines, err = lookupEngines(o.engines); err != nil {
		return err
	}
	if len(o.engines) == 0 {
		o.Bench.Engines = slices.DeleteFunc(o.Bench.Engines, func(k engines.Kind) bool { return !slices.Contains(replayedEngines(), k.Name) })
	}
	if err := describeProgram(cmd, &o.Bench); err != nil || o.output == "" {
		return err
	}
	if err := refuseToReplace(o.output, append(filesRead(o.Bench), o.results)...); err != nil {
		return err
	}
	if err := probeWrite(o.output); err != nil {
		return fmt.Errorf("cannot write %s: %w", o.output, err)
	}
	return nil
}

func (o *predictorOptions) simulate(cmd *cobra.Command) (_ *replay.Simulation, err error) {
	var results replay.Results
	if o.results != "" {
		err := printReport(cmd.Context(), io.Discard, cmd.InOrStdin(), []string{o.results}, func(_ io.Writer, inputs []report.Input) (err error) {
			results, err = replay.ReadResults(inputs[0])
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	o.chooseWorkloads(results)
	simulation, err := replay.Prepare(cmd.Context(), o.Request)
	if err != nil {
		return nil, err
	}
	// Replaying comes first because it is bounded, and measuring an endless program is not.
	if err := simulation.Run(cmd.Context()); err != nil {
		return nil, err
	}
	if o.measure {
		if name := simulation.CutShort(); name != "" {
			return nil, fmt.Errorf("%s does not end within --max-cycles %d, so its time cannot be predicted", name, o.MaxCycles)
		}
		if results, err = measureForPrediction(cmd.Context(), o.Bench, simulation.Engines(), cmd.ErrOrStderr()); err != nil {
			return nil, err
		}
	}
	simulation.Compare(results)
	return simulation, nil
}

func (o *predictorOptions) chooseWorkloads(results replay.Results) {
	opts, cycles := &o.Bench, uint64(usualCycles)
	switch {
	case len(opts.Workloads)+len(opts.Files)+len(opts.Code) > 0:
	case o.measure:
		opts.Workloads = bench.Programs()
	case o.results != "":
		opts.Workloads = slices.DeleteFunc(bench.Programs(), func(name string) bool { return !results.Has(name) })
	default:
		opts.Workloads, cycles = bench.Applications(), glanceCycles
	}
	if o.measure || o.results != "" {
		opts.Workloads = append(opts.Workloads, replay.Sweep)
	}
	if o.MaxCycles == 0 {
		o.MaxCycles = cycles
	}
}

func measureForPrediction(ctx context.Context, opts bench.Options, kinds []engines.Kind, log io.Writer) (replay.Results, error) {
	progress := newBenchProgress(log)
	defer progress.clear()
	opts.Engines, opts.NoFirstRuns, opts.Progress = kinds, true, progress.show
	var results bytes.Buffer
	if err := bench.Run(ctx, &results, opts); err != nil {
		return replay.Results{}, err
	}
	return replay.ReadResults(report.Input{Name: "this run", Results: &results})
}

func (o *predictorOptions) write(cmd *cobra.Command, simulation *replay.Simulation) (err error) {
	var text bytes.Buffer
	switch o.format {
	case "html":
		err = simulation.WriteHTML(cmd.Context(), &text)
	case "json":
		for _, note := range simulation.Notes { // An array has no place for them.
			fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
		}
		err = simulation.WriteJSON(&text)
	default:
		err = simulation.WriteText(&text)
	}
	if err != nil {
		return err
	}
	if o.output != "" {
		return atomicfile.Write(o.output, text.Bytes(), 0o666)
	}
	_, err = text.WriteTo(cmd.OutOrStdout())
	return err
}
