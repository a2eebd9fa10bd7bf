package report

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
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
	// Engine says which part of a name is the engine, in benchmarks that are not
	// the lab's. It is a projection in benchstat's syntax, such as "/impl" or
	// ".name". If it is empty, the part that is plainly an engine is taken.
	Engine string
	// Ignore lists, with commas, configuration keys that should not keep results apart.
	Ignore string
}

// ErrEngine is wrapped by the error for an [Options.Engine] that fits no
// benchmark, or that is needed and missing. The error lists the choices.
var ErrEngine = results.ErrEngine

// ErrUnknownBaseline is wrapped by the error for an [Options.Baseline] that is in none of the results.
var ErrUnknownBaseline = analysis.ErrUnknownBaseline

// Formats lists the values of [Options.Format], the default first.
func Formats() []string {
	var names []string
	for _, format := range render.Formats() {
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
	format, err := findFormat(options.Format)
	if err != nil {
		return err
	}
	model, err := analyse(options, inputs...)
	if err != nil {
		return err
	}
	return format.Write(w, model)
}

// Errors that [Gate] wraps after it has written its comparison.
var (
	ErrRegression   = errors.New("the new results are slower")
	ErrInconclusive = errors.New("the results cannot be fully compared")
)

// Gate sets each engine's time on each workload in after against that in
// before, and writes the comparison in the format of the options. It returns
// [ErrRegression] if any is significantly slower by more than percent, and
// otherwise [ErrInconclusive] if anything in before could not be checked,
// or if either log failed, was cut short or could be read only in part.
func Gate(w io.Writer, options Options, percent float64, before, after Input) error {
	format, err := findFormat(options.Format)
	switch {
	case err != nil:
		return err
	case format.WriteGate == nil:
		return fmt.Errorf("a gate cannot be written as %s", format.Name)
	case options.Baseline != "":
		return errors.New("a gate takes no baseline: each engine is set against its old self")
	}
	if err := checkThreshold(percent); err != nil {
		return err
	}
	sorter, logs, err := read(options, true, before, after)
	if err != nil {
		return err
	}
	var sides [2]*analysis.Report
	for i, log := range logs {
		set, err := sorter.Sort(log)
		if err != nil {
			return err
		}
		if sides[i], err = analysis.New(set, ""); err != nil {
			return err
		}
	}
	gate := analysis.NewGate(sides[0], sides[1], percent)
	if err := format.WriteGate(w, gate); err != nil {
		return err
	}
	return gateError(gate)
}

func checkThreshold(percent float64) error {
	if percent < 0 || math.IsNaN(percent) || math.IsInf(percent, 0) {
		return fmt.Errorf("the threshold %v%% is not a percentage of 0 or more", percent)
	}
	return nil
}

func gateError(gate *analysis.Gate) error {
	switch gate.Outcome {
	case analysis.Regression:
		return fmt.Errorf("%w by more than %g%%", ErrRegression, gate.Threshold)
	case analysis.Inconclusive:
		return fmt.Errorf("%w: %s", ErrInconclusive, phrase.Printable(gate.Obstacles[0]))
	default:
		return nil
	}
}

func findFormat(name string) (render.Format, error) {
	for _, format := range render.Formats() {
		if name == "" || name == format.Name {
			return format, nil
		}
	}
	return render.Format{}, fmt.Errorf("unknown format %q: choose from %s", name, strings.Join(Formats(), ", "))
}

func analyse(options Options, inputs ...Input) (*analysis.Report, error) {
	sorter, logs, err := read(options, false, inputs...)
	if err != nil {
		return nil, err
	}
	set, err := sorter.Sort(logs...)
	if err != nil {
		return nil, err
	}
	return analysis.New(set, options.Baseline)
}

func read(options Options, keepAll bool, inputs ...Input) (*results.Sorter, []*results.Log, error) {
	var logs []*results.Log
	for _, input := range inputs {
		log, err := results.Read(input.Name, input.Results)
		if err != nil {
			return nil, nil, err
		}
		logs = append(logs, log)
	}
	ignore := strings.Fields(strings.ReplaceAll(options.Ignore, ",", " "))
	sorter, err := results.NewSorter(results.Options{Engine: options.Engine, Ignore: ignore, KeepAll: keepAll}, logs...)
	return sorter, logs, err
}
