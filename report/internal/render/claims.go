package render

import (
	"cmp"
	"fmt"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

const claimsTitle = `Claims: what Rodriguez's "Moving Forth" says, tested on these results`

func showClaims(p page, g *analysis.Group) {
	if len(g.Claims) == 0 {
		return
	}
	p.heading(sectionLevel, claimsTitle)
	t := table{labels: 3, header: []string{"claim", "verdict", "engines", "ratio", "95% interval"}}
	for _, c := range g.Claims {
		ratio, interval := claimFigures(g, c)
		t.rows = append(t.rows, []string{c.Statement, claimVerdict(c), claimEngines(c), ratio, interval})
	}
	p.table(t)
	p.paragraph(g.ClaimNotes...)
}

func claimVerdict(c analysis.Claim) string {
	if c.InThisBuild {
		return string(c.Verdict) + analysis.ThisBuildMark
	}
	return string(c.Verdict)
}

func claimEngines(c analysis.Claim) string {
	return c.Engine + " / " + cmp.Or(c.Rival, "nearest rival")
}

func claimFigures(g *analysis.Group, c analysis.Claim) (ratio, interval string) {
	switch {
	case c.Ratio == nil:
		return "-", "-"
	case c.Unit == analysis.SizeRatio:
		return phrase.Ratio(c.Ratio.Value), "exact size"
	case c.Ratio.Interval == nil:
		return markedRatio(c.Ratio.Value, g.BeyondNoise(*c.Ratio)), "?"
	}
	return markedRatio(c.Ratio.Value, g.BeyondNoise(*c.Ratio)), phrase.Range(c.Ratio.Interval.Low, c.Ratio.Interval.High)
}

// claimLines gives the table as sentences, for a picture's caption.
func claimLines(g *analysis.Group) []string {
	if len(g.Claims) == 0 {
		return nil
	}
	lines := []string{"", claimsTitle}
	for _, c := range g.Claims {
		line := fmt.Sprintf("%s: %s, %s", c.Statement, claimVerdict(c), claimEngines(c))
		if c.Ratio != nil {
			ratio, interval := claimFigures(g, c)
			line += fmt.Sprintf(" %s (%s)", ratio, interval)
		}
		lines = append(lines, line)
	}
	return append(append(lines, ""), g.ClaimNotes...)
}

func claimRecords(emit func(record), g *analysis.Group) {
	for _, c := range g.Claims {
		emit(record{section: "claim", name: c.Name, engine: c.Engine, unit: c.Unit, estimate: c.Ratio, text: string(c.Verdict)})
		emit(record{section: "claim-rival", name: c.Name, engine: c.Rival, text: c.Statement})
		if c.InThisBuild {
			emit(record{section: "claim-scope", name: c.Name, text: buildText(true)})
		}
	}
	emitTexts(emit, "claim-note", g.ClaimNotes)
}
