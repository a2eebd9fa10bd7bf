package render

import (
	"encoding/csv"
	"io"
	"slices"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/stats"
)

func showGate(p page, gate *analysis.Gate) {
	p.paragraph(gate.Answer)
	for _, obstacle := range gate.Obstacles {
		p.item("Cannot compare:", obstacle+".")
	}
	showWarnings(p, gate.Warnings)
	var paired, unpaired bool
	for _, pair := range gate.Machines {
		title := "Median times on "
		if slices.ContainsFunc(pair.Changes, func(c analysis.Change) bool { return c.Paired }) {
			title = "Times and round-by-round ratios on "
		}
		p.heading(sectionLevel, title+pair.CPU)
		t := table{labels: 2, header: []string{"engine", "workload", "old", "new", "new/old", "adjusted", "verdict"}}
		for _, c := range pair.Changes {
			paired, unpaired = paired || c.Paired, unpaired || !c.Paired
			t.rows = append(t.rows, []string{
				c.Engine, c.Workload, duration(c.Old), duration(c.New),
				markedRatio(c.Ratio, c.AdjustedP <= stats.Alpha), pValue(c.AdjustedP), changeVerdict(c),
			})
		}
		p.table(t)
	}
	if len(gate.Machines) > 0 {
		drift := ""
		if unpaired {
			drift = " A machine that was busier during one run looks like a change."
		}
		p.paragraph("Lower is faster. ~ marks a difference that noise could explain. " + testsUsed(paired, unpaired) +
			" Each p is adjusted by Holm's method for the number of comparisons." + drift)
	}
}

func changeVerdict(c analysis.Change) string {
	if c.Regressed {
		return "FAIL"
	}
	return ""
}

func writeGateCSV(w io.Writer, gate *analysis.Gate) error {
	rows := [][]string{csvHeader}
	cpu := ""
	emit := func(r record) { rows = append(rows, append([]string{"", cpu, ""}, r.fields()...)) }
	emit(record{section: "answer", name: string(gate.Outcome), unit: "threshold-%", estimate: number(gate.Threshold), text: gate.Answer})
	emitTexts(emit, "obstacle", gate.Obstacles)
	emitTexts(emit, "warning", gate.Warnings)
	for _, pair := range gate.Machines {
		cpu = inert(pair.CPU)
		for _, c := range pair.Changes {
			emit(record{section: "old", name: c.Workload, engine: c.Engine, unit: "ns/op", samples: c.Old.Samples, estimate: &c.Old.Estimate})
			emit(record{
				section: "new", name: c.Workload, engine: c.Engine, unit: "ns/op", samples: c.New.Samples, estimate: &c.New.Estimate,
				comparison: &stats.Comparison{Ratio: &c.Ratio, P: c.AdjustedP}, text: changeVerdict(c),
			})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
