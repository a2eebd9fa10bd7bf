// Package report compares engines from results in Go benchmark format: which is
// fastest, by how much, and what one dispatch costs.
//
// Results are its only input, so a report on a file from another machine is as
// good as one made there. It reads what "beetle bench" saves, and raw logs of
// "go test -bench". Samples from different CPUs, builds or workload versions
// are reported side by side and never pooled. Lines that cannot be used become
// warnings in the report. The same results always give the same report.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/render"
	"github.com/beetlelab/beetle/report/internal/results"
)

// Input is one source of results.
type Input struct {
	Name    string // for messages
	Results io.Reader
}

// Options adjusts a report. The zero value gives text, against the switch engine.
type Options struct {
	Format   string // one of [Formats]
	Baseline string // the engine that the others are set against
}

// ErrUnknownBaseline is wrapped by the error for an [Options.Baseline] that is in none of the results.
var ErrUnknownBaseline = analysis.ErrUnknownBaseline

// Formats lists the values of [Options.Format], the default first.
func Formats() []string {
	var names []string
	for _, format := range render.Formats {
		names = append(names, format.Name)
	}
	return names
}

// Text writes the comparison for a terminal of 100 columns.
func Text(w io.Writer, results io.Reader) error {
	return Write(w, Options{}, Input{Name: "the results", Results: results})
}

// Write writes the comparison of all the inputs. It writes nothing if an input
// cannot be read, or if none holds a result.
func Write(w io.Writer, options Options, inputs ...Input) error {
	format := 0
	if options.Format != "" {
		if format = slices.Index(Formats(), options.Format); format < 0 {
			return fmt.Errorf("unknown format %q: choose from %s", options.Format, strings.Join(Formats(), ", "))
		}
	}
	var set results.Set
	for _, input := range inputs {
		if err := set.Read(input.Name, input.Results); err != nil {
			return err
		}
	}
	model, err := analysis.New(&set, options.Baseline)
	if err != nil {
		return err
	}
	return render.Formats[format].Write(w, model)
}
