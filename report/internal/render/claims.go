package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

// A claimTable is the claims from one source. In CSV its sections start with section.
type claimTable struct {
	title, section string
	claims         []analysis.Claim
	notes          []string
}

// claimTables returns the tables in which some claim could be judged.
func claimTables(g *analysis.Group) []claimTable {
	return slices.DeleteFunc([]claimTable{
		{`Claims: what Rodriguez's "Moving Forth" says, tested on these results`, "claim", g.Claims, g.ClaimNotes},
		{"Claims: what Go's folklore says, tested on these results", "folklore", g.Folklore, g.FolkloreNotes},
		{"Claims: what designers of virtual machines say, tested on these results", "design", g.DesignClaims, g.DesignNotes},
	}, func(t claimTable) bool { return len(t.claims) == 0 })
}

func showClaims(p page, g *analysis.Group) {
	for _, source := range claimTables(g) {
		p.heading(sectionLevel, source.title)
		t := table{labels: 3, header: []string{"claim", "verdict", "engines", "ratio", "95% interval"}}
		for _, c := range source.claims {
			ratio, interval := claimFigures(g, c)
			t.rows = append(t.rows, []string{c.Statement, claimVerdict(c), claimEngines(c), ratio, interval})
		}
		p.table(t)
		p.paragraph(source.notes...)
	}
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

// claimLines gives the tables as sentences, for a picture's caption.
func claimLines(g *analysis.Group) (lines []string) {
	for _, source := range claimTables(g) {
		lines = append(lines, "", source.title)
		for _, c := range source.claims {
			line := fmt.Sprintf("%s: %s, %s", c.Statement, claimVerdict(c), claimEngines(c))
			if c.Ratio != nil {
				ratio, interval := claimFigures(g, c)
				line += fmt.Sprintf(" %s (%s)", ratio, interval)
			}
			lines = append(lines, line)
		}
		lines = append(append(lines, ""), source.notes...)
	}
	return lines
}

// sayFolklore gives the verdicts without their figures, which the screen's table has.
func (s *screen) sayFolklore(g *analysis.Group, label string) {
	var verdicts []string
	for _, c := range g.Folklore {
		if c.Verdict != analysis.NotMeasured {
			verdicts = append(verdicts, fmt.Sprintf("%q, %s", c.Statement, claimVerdict(c)))
			s.inThisBuild = s.inThisBuild || c.InThisBuild
		}
	}
	text := label + "Go's folklore: " + strings.Join(verdicts, "; ") + "."
	if len(verdicts) < len(g.Folklore) {
		text += " The full report says how to test the rest."
	}
	s.say(text)
}

func claimRecords(emit func(record), g *analysis.Group) {
	for _, source := range claimTables(g) {
		for _, c := range source.claims {
			emit(record{section: source.section, name: c.Name, engine: c.Engine, unit: c.Unit, estimate: c.Ratio, text: string(c.Verdict)})
			emit(record{section: source.section + "-rival", name: c.Name, engine: c.Rival, text: c.Statement})
			if c.InThisBuild {
				emit(record{section: source.section + "-scope", name: c.Name, text: buildText(true)})
			}
		}
		emitTexts(emit, source.section+"-note", source.notes)
	}
}
