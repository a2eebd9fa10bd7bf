package render

import (
	"fmt"

	"github.com/beetlelab/beetle/report/internal/analysis"
)

func showAcross(p page, r *analysis.Report) {
	var verdicts, labels []string
	for _, g := range r.Groups {
		verdicts, labels = append(verdicts, g.Label+": "+g.Answer[0]), append(labels, g.Label)
	}
	p.paragraph(verdicts...)
	p.paragraph(r.Across.Answer...)

	type standing struct{ group, engine string }
	moved := map[standing]bool{}
	for _, reversal := range r.Across.Reversals {
		moved[standing{reversal.Group, reversal.Faster}] = true
		moved[standing{reversal.Group, reversal.Slower}] = true
	}
	type cell struct{ group, text string }
	var engines []string
	marked := false
	cells := map[string][]cell{}
	for _, g := range r.Groups {
		if g.Ranking == nil {
			continue
		}
		for _, place := range g.Ranking.Places {
			if cells[place.Engine] == nil {
				engines = append(engines, place.Engine)
			}
			marked = marked || place.VsBaselineInThisBuild
			text := fmt.Sprintf("%s #%d", placeRatio(g, place), place.Rank)
			if moved[standing{g.Label, place.Engine}] {
				text = "* " + text
			}
			cells[place.Engine] = append(cells[place.Engine], cell{g.Label, text})
		}
	}
	if len(engines) == 0 {
		return
	}
	p.heading(sectionLevel, "Engine by CPU: time against the baseline, and rank, in each group (* marks a change of ranking)")
	p.figures(func() []figure { return acrossFigures(r, engines) })
	byGroup := newGrid("engine", labels, p.gridColumns())
	for _, engine := range engines {
		for _, c := range cells[engine] {
			byGroup.set(engine, c.group, c.text)
		}
	}
	byGroup.show(p)
	if marked {
		p.paragraph(placementLegend(r.Groups[0]))
	}
}

func acrossRecords(emit func(record), a *analysis.Across) {
	emitTexts(emit, "answer", a.Answer)
	for _, r := range a.Reversals {
		emit(record{section: "reversal", name: r.Slower, engine: r.Faster, text: fmt.Sprintf("faster in %s, slower in %s", r.Group, r.Earlier)})
	}
}
