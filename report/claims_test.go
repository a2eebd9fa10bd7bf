package report_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report"
	"github.com/beetlelab/beetle/report/internal/analysis"
)

type figures = map[string]float64

// classical makes up results in which every claim holds, but for the changes. A figure of 0 leaves the engine out.
func classical(run synthetic, times, sizes figures) string {
	allTimes := figures{
		"switch": 4, "ttc": 2, "segment": 1.6, "itc": 1.3, "dtc": 1, "stc": 0.8, "stc-inline": 0.4,
		"dtc-sharednext": 2.5, "dtc-tos0": 1.2, "dtc-tos2": 1,
	}
	allSizes := figures{"token": 1, "ttc": 4, "segment": 5, "itc": 12, "dtc": 12, "stc": 20, "stc-inline": 40}
	maps.Copy(allTimes, times)
	maps.Copy(allSizes, sizes)
	for _, name := range slices.Sorted(maps.Keys(allTimes)) {
		if allTimes[name] > 0 {
			run.engines = append(run.engines, engine{name, allTimes[name]})
		}
	}
	results := run.String()
	for _, name := range slices.Sorted(maps.Keys(allSizes)) {
		if allSizes[name] > 0 {
			results += strings.Repeat(fmt.Sprintf("BenchmarkDeploy/workload=fib/engine=%s 1 9 first-result-ns %g thread-B/instr\n", name, allSizes[name]), 6)
		}
	}
	return results
}

func claimNamed(t *testing.T, results, name string) analysis.Claim {
	t.Helper()
	for _, c := range analyse(t, results).Groups[0].Claims {
		if c.Name == name {
			return c
		}
	}
	t.Fatalf("no claim %s", name)
	return analysis.Claim{}
}

func TestClaimsThatOneEngineBeatsAnother(t *testing.T) {
	for name, pair := range map[string][2]string{
		"dtc-beats-itc": {"dtc", "itc"}, "inline-next-beats-shared": {"dtc", "dtc-sharednext"}, "stc-beats-dtc": {"stc", "dtc"},
		"inlining-beats-stc": {"stc-inline", "stc"}, "first-register-helps": {"dtc", "dtc-tos0"},
	} {
		for time, want := range map[float64]analysis.ClaimVerdict{0.8: analysis.Holds, 1: analysis.NoDifference, 1.25: analysis.Reversed, 0: analysis.NotMeasured} {
			c := claimNamed(t, classical(synthetic{}, figures{pair[0]: time, pair[1]: 1}, nil), name)
			if c.Verdict != want || c.Engine != pair[0] || c.Rival != pair[1] || (c.Ratio == nil) != (time == 0) {
				t.Errorf("at %v: %+v, want %s", time, c, want)
			} else if c.Ratio != nil && c.Ratio.Excludes(time) {
				t.Errorf("%s: the interval %+v misses %v", name, c.Ratio.Interval, time)
			}
		}
	}
}

func TestClaimVerdicts(t *testing.T) {
	const slowest, smallest, second = "ttc-slowest", "ttc-smallest", "second-register-does-not-help"
	noRivals := figures{"segment": 0, "itc": 0, "dtc": 0, "stc": 0, "stc-inline": 0}
	for _, test := range []struct {
		claim        string
		times, sizes figures
		want         analysis.ClaimVerdict
		rival        string
		ratio        float64
	}{
		{slowest, nil, nil, analysis.Holds, "segment", 1.25}, // though switch and dtc-sharednext are slower
		{slowest, figures{"itc": 2}, nil, analysis.NoDifference, "itc", 1},
		{slowest, figures{"itc": 2, "stc": 2.5}, nil, analysis.Reversed, "stc", 0.8},
		{slowest, figures{"segment": 0, "itc": 0}, nil, analysis.Holds, "dtc", 2},
		{slowest, figures{"ttc": 0}, nil, analysis.NotMeasured, "", 0},
		{slowest, noRivals, nil, analysis.NotMeasured, "", 0},
		{smallest, nil, nil, analysis.Holds, "segment", 0.8}, // though token is smaller
		{smallest, nil, figures{"itc": 4.02}, analysis.NoDifference, "itc", 1},
		{smallest, nil, figures{"stc": 2}, analysis.Reversed, "stc", 2},
		{smallest, nil, figures{"ttc": 0}, analysis.NotMeasured, "", 0},
		{smallest, nil, noRivals, analysis.NotMeasured, "", 0},
		{second, nil, nil, analysis.Holds, "dtc", 1},
		{second, figures{"dtc-tos2": 1.2}, nil, analysis.Holds, "dtc", 1.2},
		{second, figures{"dtc-tos2": 0.9}, nil, analysis.Reversed, "dtc", 0.9},
		{second, figures{"dtc-tos2": 0}, nil, analysis.NotMeasured, "dtc", 0},
		// A noise floor of over 20% hides a win, and cannot rule one out.
		{second, figures{"switch.control": 4.8}, nil, analysis.NoDifference, "dtc", 1},
		{second, figures{"switch.control": 4.8, "dtc-tos2": 0.9}, nil, analysis.NoDifference, "dtc", 0.9},
		{"dtc-beats-itc", figures{"switch.control": 4.8, "itc": 1.11}, nil, analysis.NoDifference, "itc", 0.9},
		{slowest, figures{"switch.control": 4.8, "ttc": 1.76}, nil, analysis.NoDifference, "segment", 1.1},
	} {
		c := claimNamed(t, classical(synthetic{}, test.times, test.sizes), test.claim)
		ratio := 0.0
		if c.Ratio != nil {
			ratio = c.Ratio.Value
		}
		if c.Verdict != test.want || c.Rival != test.rival || math.Abs(ratio-test.ratio) > 0.02*test.ratio {
			t.Errorf("%+v: got %s against %q at %v", test, c.Verdict, c.Rival, ratio)
		}
	}
}

func TestClaimsCountEachLayoutOnce(t *testing.T) {
	var results string
	for i, luck := range []float64{0.9, 0.92, 1.1, 0.93, 1.08, 0.91, 0.94} {
		times := figures{"stc": luck, "dtc-tos2": luck / 0.93, "itc": 1.86 * luck * luck * luck}
		results += classical(synthetic{config: fmt.Sprintln("layout:", i), seed: uint64(i)}, times, nil)
	}
	// Here itc is not the slowest rival of ttc, only the one that cannot be told from it.
	for name, rival := range map[string]string{"stc-beats-dtc": "dtc", "second-register-does-not-help": "dtc", "ttc-slowest": "itc"} {
		if c := claimNamed(t, results, name); c.Verdict != analysis.NoDifference || c.Rival != rival {
			t.Errorf("%+v", c)
		}
	}
	if c := claimNamed(t, strings.ReplaceAll(results, "layout:", "other:"), "stc-beats-dtc"); c.Verdict != analysis.Holds {
		t.Errorf("pooled samples give %s, so this test shows nothing", c.Verdict)
	}
}

func TestClaimsThatCannotBeJudged(t *testing.T) {
	few := synthetic{count: 3}
	for _, c := range analyse(t, classical(few, nil, nil)).Groups[0].Claims {
		if exact := c.Unit == analysis.SizeRatio; exact != (c.Verdict == analysis.Holds) || exact == (c.Verdict == analysis.Undersampled) {
			t.Errorf("with 3 samples: %+v", c)
		}
	}
	for _, results := range []string{synthetic{}.String(), classical(few, nil, figures{"ttc": 0})} {
		for _, format := range report.Formats() {
			if strings.Contains(strings.ToLower(render(t, format, results)), "claim") {
				t.Errorf("%s shows claims, of which none can be judged", format)
			}
		}
	}
	mustSay(t, render(t, "text", classical(synthetic{}, figures{"itc": 0}, nil)), "DTC beats ITC not measured dtc / itc - -", "--engines all")
	mustSay(t, render(t, "text", classical(synthetic{}, figures{"segment": 0}, nil)), "time with itc, dtc, stc and stc-inline.", "--engines all")
}

func TestClaimsInEveryFormatAndGroup(t *testing.T) {
	results := classical(synthetic{}, figures{"stc": 1.2}, nil)
	for _, format := range report.Formats() {
		if format != "screen" {
			mustSay(t, render(t, format, results), "STC beats DTC", "reversed", "holds", "5% or more")
		}
	}
	text := render(t, "text", results)
	checkTerminal(t, text)
	mustSay(t, text, "TTC is smallest holds ttc / segment 0.800× exact size")
	if strings.Contains(text, "--engines all") {
		t.Error("complete results ask for more engines")
	}
	r := claimNamed(t, results, "stc-beats-dtc").Ratio
	mustSay(t, render(t, "csv", results),
		fmt.Sprintf("claim,stc-beats-dtc,stc,time-ratio,,,%v,%v,%v,,,reversed", r.Value, r.Interval.Low, r.Interval.High), "claim-rival,stc-beats-dtc,dtc,")
	mustSay(t, render(t, "text", results, classical(synthetic{config: "cpu: Other\n"}, nil, nil)),
		"STC beats DTC reversed stc / dtc", "STC beats DTC holds stc / dtc")
}
