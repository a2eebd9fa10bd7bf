package replay

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/internal/benchruns"
	"github.com/beetlelab/beetle/report"
)

// measurements are what a simulation needs of one group in a report's JSON.
type measurements struct {
	Label    string
	Setup    struct{ CPU string }
	Sources  []string
	Versions map[string]string `json:"workload_versions"`
	Warnings []string

	Programs, Sweep struct{ Rows []measuredRow }
	Predictor       []curve
}

type measuredRow struct {
	Name  string
	Cells []measuredCell
}

type measuredCell struct {
	Engine  string
	Median  median
	Metrics map[string]median
}

type median struct {
	Value    float64
	Interval *struct{ Low, High float64 }
}

type curve struct {
	Engine string
	// Misprediction is random less periodic order, at the longest length.
	Misprediction float64 `json:"misprediction_ns"`
	Points        []struct{ Length int }
}

// Results are measurements made by beetle bench, on one CPU or several.
type Results struct{ groups []measurements }

// ReadResults analyses results as beetle report does.
func ReadResults(input report.Input) (Results, error) {
	var text bytes.Buffer
	if err := report.Write(&text, report.Options{Format: "json"}, input); err != nil {
		return Results{}, err
	}
	var analysis struct{ Groups []measurements }
	if err := json.Unmarshal(text.Bytes(), &analysis); err != nil {
		return Results{}, err
	}
	groups := slices.DeleteFunc(analysis.Groups, func(g measurements) bool { return len(g.Predictor) == 0 })
	if len(groups) == 0 {
		return Results{}, fmt.Errorf("%s has no sweep, which gives the costs of a hit and a miss: add %s to the --workloads of beetle bench", input.Name, Sweep)
	}
	return Results{groups}, nil
}

// Has reports whether the results hold a program of that name.
func (r Results) Has(program string) bool {
	return slices.ContainsFunc(r.groups, func(g measurements) bool {
		return slices.ContainsFunc(g.Programs.Rows, func(row measuredRow) bool { return row.Name == program })
	})
}

// Compare makes the reports set predictions beside r. The simulation must include the [Sweep].
func (s *Simulation) Compare(r Results) { s.measured = r.groups }

// Sweep is the name that chooses the sweep.
const Sweep = "sweep"

func (g *measurements) cell(run benchruns.Run, engine string) *measuredCell {
	rows := g.Programs.Rows
	if run.Family != programFamily {
		rows = g.Sweep.Rows
	}
	for _, row := range rows {
		if i := slices.IndexFunc(row.Cells, func(c measuredCell) bool { return c.Engine == engine }); row.Name == run.Name && i >= 0 {
			return &row.Cells[i]
		}
	}
	return nil
}

// costs are one engine's, in ns, from the two ends of its sweep.
type costs struct {
	hit, miss float64 // a miss costs this much more than a hit
	fitted    []int   // the runs that gave them
}

func (s *Simulation) sweepRun(order string, length int) int {
	name := fmt.Sprintf("order=%s/length=%d", order, length)
	return slices.IndexFunc(s.runs, func(run benchruns.Run) bool { return run.Name == name && run.Steps > 0 })
}

// costsOf gives the costs of engine e, or else says why there are none. They do
// not depend on any simulated miss.
func (s *Simulation) costsOf(g *measurements, e int) (_ costs, whyNot string) {
	engine := s.engines[e].Name
	i := slices.IndexFunc(g.Predictor, func(c curve) bool { return c.Engine == engine && len(c.Points) > 1 })
	switch {
	case s.engines[e].Optimises:
		return costs{}, "bench gives no cost of a dispatch for an engine that may optimise the sweep away"
	case i < 0:
		return costs{}, "the results have no sweep for it"
	}
	c := g.Predictor[i]
	shortest, longest := c.Points[0].Length, c.Points[len(c.Points)-1].Length
	easy, hard, control := s.sweepRun("periodic", shortest), s.sweepRun("random", longest), s.sweepRun("periodic", longest)
	if min(easy, hard, control) < 0 || g.cell(s.runs[easy], engine) == nil {
		return costs{}, "the results have another sweep than this version's"
	}
	steps := s.runs[easy].Steps
	switch o := s.outcomes[easy][e]; {
	case !o.complete:
		return costs{}, "--max-cycles cuts the sweep short"
	case float64(o.dispatches-o.returns) < steps:
		return costs{}, "it runs the sweep without indirect jumps, so that shows no cost of a miss"
	case c.Misprediction <= 0:
		return costs{}, "its sweep shows no cost of a miss"
	default:
		hit := g.cell(s.runs[easy], engine).Median.Value * steps / float64(o.dispatches)
		return costs{hit, c.Misprediction / s.runs[hard].MissRate, []int{easy, hard, control}}, ""
	}
}

// A forecast is the time of one run, as measured and as each predictor implies:
// in ns for a program, and in ns for each step of the sweep.
type forecast struct {
	run       int
	measured  median
	predicted [maxPredictors]float64
	fitted    bool    // the costs came from this measurement, so it is no prediction
	host      float64 // the percentage of the measured time spent in host routines
}

// forecasts leaves out what was not measured, and says why it leaves out anything else.
func (s *Simulation) forecasts(g *measurements, e int, c costs) (all []forecast, omitted []string) {
	for i, run := range s.runs {
		cell, o := g.cell(run, s.engines[e].Name), s.outcomes[i][e]
		if run.Family != programFamily && run.Steps == 0 {
			continue
		}
		if why := g.mismatch(run, cell, o); why != "" {
			omitted = append(omitted, fmt.Sprintf("%s (%s)", run.Name, why))
			continue
		}
		f := forecast{run: i, measured: cell.Median, fitted: slices.Contains(c.fitted, i), host: cell.Metrics["host-%"].Value}
		for n := range s.Predictors {
			f.predicted[n] = (float64(o.dispatches)*c.hit + float64(o.misses[n])*c.miss) / max(run.Steps, 1)
		}
		all = append(all, f)
	}
	return all, omitted
}

// mismatch says why cell is not a measurement of what was replayed, if it is not.
func (g *measurements) mismatch(run benchruns.Run, cell *measuredCell, o outcome) string {
	switch {
	case cell == nil:
		return "not measured"
	case !o.complete:
		return "cut short by --max-cycles"
	case run.Family != programFamily:
		return ""
	case g.Versions[run.Name] != run.Version:
		return "measured in another version"
	}
	// The source is the same, but another Forth may have compiled it otherwise.
	if ratio := cell.Metrics["ns/instr"].Value * float64(o.cycles) / cell.Median.Value; ratio < 0.99 || ratio > 1.01 {
		return "measured with another number of cycles"
	}
	return ""
}
