package replay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/internal/benchruns"
)

const heading = "Branch prediction: a simulation, not a measurement"

// A section is a part of the text and of the page alike. Its notes follow its table.
type section struct {
	title string
	table table
	notes []string
}

type table struct {
	header []string
	rows   [][]string
	labels int  // so many columns at the left are words, and the rest numbers
	remark bool // the last column is words too
}

func (t table) isNumber(column int) bool {
	return column >= t.labels && (!t.remark || column < len(t.header)-1)
}

func (s *Simulation) sections() []section {
	predictors := section{title: "The predictors", table: table{labels: 2, header: []string{"predictor", "predicts from"}}}
	for _, kind := range s.Predictors {
		predictors.table.rows = append(predictors.table.rows, []string{kind.Name, kind.About(s.Sizes)})
	}
	limits := section{title: "Not modelled", notes: []string{
		"Conditional branches, in the engines and in the program: they can miss too, and a real predictor has them in its history and shares its tables with them. " +
			"Nor are direct jumps, code addresses, caches, host routines, or an engine's brief stops to translate and to count cycles. No predictor here is that of a real CPU.",
	}}
	return slices.Concat([]section{predictors, s.missSection()}, s.wordSections(), []section{s.findings()}, s.comparisonSections(), []section{limits})
}

func (s *Simulation) predictorNames() (names []string) {
	for _, kind := range s.Predictors {
		names = append(names, kind.Name)
	}
	return names
}

func shortName(run benchruns.Run) string {
	if run.Steps > 0 {
		return strings.NewReplacer("order=", "", "/length=", " ").Replace(run.Name)
	}
	return run.Name
}

func (s *Simulation) missSection() section {
	out := section{title: "Simulated misses, as a share of dispatches"}
	out.table = table{labels: 2, header: append([]string{"workload", "engine", "cycles", "dispatches"}, s.predictorNames()...)}
	var cut, returns, sweepLeftOut bool
	for i, run := range s.runs {
		if run.Steps > 0 && len(s.measured) > 0 {
			sweepLeftOut = true
			continue
		}
		for e, o := range s.outcomes[i] {
			row := []string{shortName(run), s.engines[e].Name, fmt.Sprint(o.cycles), fmt.Sprint(o.dispatches)}
			if !o.complete {
				row[2], cut = "first "+row[2], true
			}
			for n := range s.Predictors {
				row = append(row, percent(o.misses[n], o.dispatches))
			}
			out.table.rows, returns = append(out.table.rows, row), returns || o.returns > 0
		}
	}
	out.notes = []string{"A dispatch is a jump whose target must be predicted. Engines differ in how many they make, so a lower share may not be fewer misses."}
	if s.decidesBeforeDispatch() {
		out.notes = append(out.notes, "This flatters threaded machine code with NEXT in line or with calls: there an IF or a LOOP is decided by a conditional branch, "+
			"whose misses are not counted, while a shared jump must guess the outcome itself.")
	}
	if returns {
		out.notes = append(out.notes, fmt.Sprintf("Subroutine threading dispatches mostly by returns, which a stack of %d calls predicts in every column.", s.Sizes.ReturnStack))
	}
	if cut {
		out.notes = append(out.notes, "Runs marked \"first\" were stopped there; --max-cycles takes them further.")
	}
	if sweepLeftOut {
		out.notes = append(out.notes, "The sweep's misses are in --format json, and its times are below.")
	}
	out.notes = append(out.notes, s.Notes...)
	return out
}

// decidesBeforeDispatch reports whether an engine has jumps other than a shared one.
func (s *Simulation) decidesBeforeDispatch() bool {
	return slices.ContainsFunc(slices.Concat(s.outcomes...), func(o outcome) bool { return o.ownJumps })
}

func percent(part, whole uint64) string {
	switch share := 100 * float64(part) / float64(whole); {
	case whole == 0:
		return "-"
	case part > 0 && share < 0.05:
		return "<0.1%"
	default:
		return fmt.Sprintf("%.1f%%", share)
	}
}

// wordSections go by the last predictor, which is the most like a recent CPU's.
func (s *Simulation) wordSections() (sections []section) {
	n := len(s.Predictors) - 1
	for i, run := range s.runs {
		if !run.Forth || s.Words == 0 {
			continue
		}
		out := section{title: fmt.Sprintf("The words of %s that miss most, with %s", run.Name, s.Predictors[n].Name)}
		out.table = table{labels: 2, header: []string{"engine", "word", "dispatches", "misses", "missed", "of all misses"}}
		for e, o := range s.outcomes[i] {
			for _, w := range o.words[n] {
				out.table.rows = append(out.table.rows, []string{
					s.engines[e].Name, w.Name, fmt.Sprint(w.Dispatches), fmt.Sprint(w.Misses), percent(w.Misses, w.Dispatches), percent(w.Misses, o.misses[n]),
				})
			}
		}
		out.notes = []string{"A dispatch counts for the word whose instruction it follows. A word that the compiler expands in line counts for its caller."}
		sections = append(sections, out)
	}
	return sections
}
