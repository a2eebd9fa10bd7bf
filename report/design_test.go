package report_test

import (
	"testing"

	"github.com/beetlelab/beetle/report/internal/analysis"
)

func TestRegisterMeetsTheFastestStackMachineInGo(t *testing.T) {
	for time, want := range map[float64]analysis.ClaimVerdict{0.8: analysis.Holds, 1: analysis.NoDifference, 1.25: analysis.Reversed} {
		results := synthetic{engines: []engine{{"switch", 3}, {"token-fused", 1}, {"plain-switch", 5}, {"dtc", 0.5}, {"register", time}}}.String()
		claims := analyse(t, results).Groups[0].DesignClaims
		if len(claims) != 1 || claims[0].Verdict != want || claims[0].Rival != "token-fused" || claims[0].Ratio.Excludes(time) {
			t.Errorf("at %v: %+v, want %s", time, claims, want)
		}
		mustSay(t, render(t, "text", results), "A register machine beats a stack", "token-fused is the fastest of the stack machines")
		mustSay(t, render(t, "csv", results), "design-rival,register-beats-stack,token-fused,")
	}
	for _, engines := range [][]engine{{{"register", 1}, {"dtc", 2}}, {{"switch", 1}, {"token-fused", 2}}} {
		if claims := analyse(t, synthetic{engines: engines}.String()).Groups[0].DesignClaims; claims != nil {
			t.Errorf("%v: %+v", engines, claims)
		}
	}
}
