package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/report"
)

func newReportCommand() *cobra.Command {
	var options report.Options
	formats := strings.Join(report.Formats(), ", ")
	cmd := &cobra.Command{
		Use:   "report [FILE...]",
		Short: "Compare saved results, from one CPU or many",
		Long: `Compare the engines in results saved by "beetle bench", or in logs of "go test -bench".
With no FILE, or where FILE is -, read standard input. Results from different CPUs,
builds or workload versions are shown side by side and never pooled.`,
		Example: `  beetle report laptop.txt server.txt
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
			return printReport(cmd.Context(), cmd.OutOrStdout(), cmd.InOrStdin(), paths, options)
		},
	}
	cmd.Flags().StringVar(&options.Format, "format", report.Formats()[0], "output `format`: "+formats)
	cmd.Flags().StringVar(&options.Baseline, "baseline", "", "`engine` that the others are set against (default switch)")
	return cmd
}

func printReport(ctx context.Context, stdout io.Writer, stdin io.Reader, paths []string, options report.Options) error {
	var text bytes.Buffer
	done := make(chan error, 1)
	// Reading a terminal or a pipe can block, and Ctrl-C must not wait for it.
	go func() { done <- reportOnFiles(&text, stdin, paths, options) }()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		if errors.Is(err, report.ErrUnknownBaseline) {
			return usageErrorf("%w", err)
		}
		if err == nil {
			_, err = text.WriteTo(stdout)
		}
		return err
	}
}

func reportOnFiles(w io.Writer, stdin io.Reader, paths []string, options report.Options) error {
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
	return report.Write(w, options, inputs...)
}
