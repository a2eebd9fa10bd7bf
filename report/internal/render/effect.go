package render

import (
	"fmt"
	"io"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// effectColumns is how many percentages fit beside a column of names.
const effectColumns = 8

// WriteEffect writes the effect of a change as text.
func WriteEffect(w io.Writer, e *analysis.Effect) error {
	return writeText(w, func(p page) {
		p.heading(sectionLevel, fmt.Sprintf("Change in time from %s to %s", e.Old, e.New))
		p.paragraph(e.Answer...)
		if len(e.Engines) > 0 {
			showEffectTables(p, e)
		}
		for _, obstacle := range e.Obstacles {
			p.item("Cannot compare:", obstacle+".")
		}
		showWarnings(p, e.Warnings)
		if e.Gated {
			p.paragraph(e.Gate.Answer)
		}
	})
}

func showEffectTables(p page, e *analysis.Effect) {
	overall := table{labels: 1, header: []string{"engine", "overall", "95% interval"}}
	var engines []string
	for _, engine := range e.Engines {
		interval := "?"
		if i := engine.Ratio.Interval; i != nil {
			interval = signedChange(i.Low, true) + " to " + signedChange(i.High, true)
		}
		overall.rows = append(overall.rows, []string{engine.Engine, signedChange(engine.Ratio.Value, engine.Significant), interval})
		engines = append(engines, engine.Engine)
	}
	p.table(overall)
	if len(e.Workloads) > 1 {
		byWorkload := newGrid("workload", engines, effectColumns)
		for _, workload := range e.Workloads {
			for _, engine := range e.Engines {
				for _, c := range engine.Changes {
					if c.Workload == workload {
						byWorkload.set(workload, c.Engine, signedChange(c.Ratio, c.AdjustedP <= stats.Alpha))
					}
				}
			}
		}
		byWorkload.show(p)
	}
	p.paragraph("Minus is faster. Overall is the geometric mean over " + phrase.Count(len(e.Workloads), "workload") +
		". ~ marks a difference that noise could explain, allowing for the number of comparisons.")
}

func signedChange(ratio float64, significant bool) string {
	text := fmt.Sprintf("%+.1f%%", 100*(ratio-1))
	if !significant {
		return "~" + text
	}
	return text
}
