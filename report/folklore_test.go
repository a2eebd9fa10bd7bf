package report_test

import (
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report"
	"github.com/beetlelab/beetle/report/internal/analysis"
)

func TestFolkloreVerdicts(t *testing.T) {
	for i, pair := range [][2]string{
		{"plain-switch", "plain-table"}, {"plain-closures", "plain-switch"}, {"plain-closures", "plain-interface"}, {"switch", "plain-switch"},
	} {
		for time, want := range map[float64]analysis.ClaimVerdict{0.8: analysis.Holds, 1: analysis.NoDifference, 1.25: analysis.Reversed} {
			g := analyse(t, synthetic{engines: []engine{{pair[0], time}, {pair[1], 1}}}.String()).Groups[0]
			if len(g.Folklore) != 4 || g.Claims != nil {
				t.Fatalf("%v: the folklore is %+v, and the claims %+v", pair, g.Folklore, g.Claims)
			}
			for j, c := range g.Folklore {
				if j == i && (c.Verdict != want || c.Ratio.Excludes(time)) || j != i && c.Verdict != analysis.NotMeasured {
					t.Errorf("%v at %v: %+v", pair, time, c)
				}
			}
		}
	}
}

func TestFolkloreInEveryFormatAndGroup(t *testing.T) {
	const command = "--engines switch,plain-switch,plain-table,plain-closures,plain-interface"
	all := synthetic{engines: []engine{{"switch", 1}, {"plain-switch", 2}, {"plain-table", 3}, {"plain-closures", 2.5}, {"plain-interface", 2.5}}}
	for _, format := range report.Formats() {
		mustSay(t, render(t, format, all.String()), "Closures beat switch", "reversed", "holds")
	}
	mustSay(t, render(t, "csv", all.String()), "folklore,switch-beats-table,plain-switch,time-ratio,", "folklore-rival,switch-beats-table,plain-table,")
	text := render(t, "text", all.String())
	mustSay(t, text, "save 50%")
	if checkTerminal(t, text); strings.Contains(text, command) {
		t.Error("complete results ask for more engines")
	}
	other := synthetic{config: "cpu: Other\n", engines: []engine{{"switch", 1}, {"plain-switch", 0.7}}}
	mustSay(t, render(t, "screen", other.String()), `"Locals and unsafe pay", reversed. The full report says how to test the rest.`)
	mustSay(t, render(t, "text", all.String(), other.String()),
		"Locals and unsafe pay holds", "Locals and unsafe pay reversed", "Switch beats table not measured", command)
}
