package replay

import (
	"fmt"
	"slices"
	"strings"
)

// Predictions part from a measurement if either is more than this times the other.
const tolerance = 1.25

func (f forecast) parts(n int) bool {
	return f.predicted[n] > tolerance*f.measured.Value || f.measured.Value > tolerance*f.predicted[n]
}

func (s *Simulation) comparisonSections() (sections []section) {
	if len(s.measured) == 0 {
		return []section{{title: "Against a real CPU", notes: []string{
			"Add --measure to time this CPU and see prediction beside measurement, or --results FILE to take the times that beetle bench saved.",
		}}}
	}
	for i := range s.measured {
		g := &s.measured[i]
		intro := section{title: "Against " + g.Setup.CPU, notes: []string{
			fmt.Sprintf("Measured times are medians from %s. A predicted time is dispatches × the cost of a hit + simulated misses × the further cost of a miss. "+
				"Both costs come from the two ends of the engine's measured sweep, which are marked as fitted: only the other rows are predictions.", strings.Join(g.Sources, ", ")),
			"The cost of a hit includes the work of pushing a constant. Other bodies, host routines, conditional branches and caches are not modelled, " +
				"so a workload can part from its prediction even if the misses are right, and agree with it though they are wrong.",
		}}
		if len(s.measured) > 1 {
			intro.title += " (" + g.Label + ")"
		}
		for _, warning := range g.Warnings {
			intro.notes = append(intro.notes, "Warning about the measurements: "+warning)
		}
		var each []section
		for e, kind := range s.engines {
			if c, whyNot := s.costsOf(g, e); whyNot != "" {
				intro.notes = append(intro.notes, fmt.Sprintf("No time is predicted for %s: %s.", kind.Name, whyNot))
			} else {
				each = append(each, s.comparison(g, e, c))
			}
		}
		sections = append(append(sections, intro), each...)
	}
	return sections
}

func (s *Simulation) comparison(g *measurements, e int, c costs) section {
	all, omitted := s.forecasts(g, e, c)
	out := section{title: fmt.Sprintf("%s: a hit costs %.2f ns, and a miss %.2f ns more", s.engines[e].Name, c.hit, c.miss)}
	out.table = table{labels: 1, header: slices.Concat([]string{"workload", "measured", "95% interval"}, s.predictorNames(), []string{"note"}), remark: true}
	var programs, sweep []forecast
	for _, f := range all {
		run := s.runs[f.run]
		unit, scale, note := "ns", 1.0, ""
		switch {
		case f.fitted:
			note = "fitted"
		case run.Family == programFamily:
			unit, scale, programs = "ms", 1e6, append(programs, f)
			if f.measured.Value < 1e5 {
				unit, scale = "µs", 1e3
			}
			if f.host >= 5 {
				note = fmt.Sprintf("%.0f%% in host routines", f.host)
			}
		case strings.Contains(run.Name, "periodic"):
			continue // They are controls for the random order, and all but alike.
		default:
			sweep = append(sweep, f)
		}
		row := []string{shortName(run), fmt.Sprintf("%.2f %s", f.measured.Value/scale, unit), "too few samples"}
		if in := f.measured.Interval; in != nil {
			row[2] = fmt.Sprintf("%.2f to %.2f", in.Low/scale, in.High/scale)
		}
		for n := range s.Predictors {
			mark := " "
			if f.parts(n) {
				mark = "*"
			}
			row = append(row, fmt.Sprintf("%.2f%s", f.predicted[n]/scale, mark))
		}
		out.table.rows = append(out.table.rows, append(row, note))
	}
	out.notes = []string{fmt.Sprintf("* They part: one is over %g times the other. The sweep's times are for one push.", tolerance)}
	for n, kind := range s.Predictors {
		out.notes = append(out.notes, kind.Name+" agrees on "+strings.Join(slices.Concat(agreement(sweep, n, "lengths"), agreement(programs, n, "programs")), ", and on ")+".")
	}
	if len(omitted) > 0 {
		out.notes = append(out.notes, "Left out: "+strings.Join(omitted, ", ")+".")
	}
	return out
}

// agreement says how often predictor n parts from the measurements, and which way.
func agreement(all []forecast, n int, what string) []string {
	if len(all) == 0 {
		return nil
	}
	var slow, fast int
	for _, f := range all {
		if f.parts(n) && f.predicted[n] > f.measured.Value {
			slow++
		} else if f.parts(n) {
			fast++
		}
	}
	return []string{fmt.Sprintf("%d of %d %s (%d too slow, %d too fast)", len(all)-slow-fast, len(all), what, slow, fast)}
}
