package report_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func mustNotSay(t *testing.T, text string, phrases ...string) {
	t.Helper()
	flat := strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if strings.Contains(flat, phrase) {
			t.Errorf("unwanted %q in:\n%s", phrase, text)
		}
	}
}

func TestScreenFitsWhateverTheInput(t *testing.T) {
	_, many := numbered("dtc", 90)
	longNames, long := numbered(strings.Repeat("long", 40), 12)
	var machines []string
	for i := range 9 {
		machines = append(machines, synthetic{engines: many[:30], count: 3, config: fmt.Sprintf("cpu: Synthetic %d\n", i)}.String())
	}
	for name, c := range map[string]struct {
		files []string
		want  string
	}{
		"every benchmark": {[]string{everyBenchmark(synthetic{engines: many[:20]})}, "a miss adds"},
		"many engines":    {[]string{synthetic{engines: many}.String()}, "and 74 more in the full report"},
		"long names":      {[]string{synthetic{engines: long, workloads: longNames}.String()}, "…"},
		"two machines":    {machines[:2], "too few samples"},
		"nine machines":   {machines, "5 more groups"},
		"one engine":      {[]string{synthetic{engines: fourEngines[:1], count: 1}.String()}, "switch"},
		"another project": {[]string{goTestLog("p", grid)}, "switch is fastest"},
	} {
		t.Run(name, func(t *testing.T) {
			out := render(t, "screen", c.files...)
			lines := strings.Split(strings.TrimSuffix(out, "\n"), "\n")
			if len(lines) > 60 || slices.ContainsFunc(lines, func(line string) bool { return utf8.RuneCountInString(line) > 100 }) {
				t.Errorf("%d lines, or one of over 100 columns:\n%s", len(lines), out)
			}
			mustSay(t, out, c.want, "The full report: beetle report")
			mustNotSay(t, out, "does not fit")
		})
	}
}

func TestScreenPutsDispatchFirst(t *testing.T) {
	out := render(t, "screen", synthetic{engines: append(slices.Clone(fourEngines), engine{"native", 0.1})}.String())
	rest := out
	for _, start := range []string{
		"Engines that dispatch: token is fastest", "token ", "switch ", "closure ", "table ",
		"Engines that remove dispatch", "native ", "Fastest on these workloads: native.", "The full report: beetle report file1",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, "\n"+start); !found {
			t.Fatalf("%q is missing or out of order:\n%s", start, out)
		}
	}
	bar := func(engine string) float64 {
		_, line, _ := strings.Cut(out, "\n"+engine+" ")
		line, _, _ = strings.Cut(line, "\n")
		return float64(strings.Count(line, "█"))
	}
	if ratio := bar("table") / bar("switch"); !(math.Abs(ratio-1.7) < 0.15) {
		t.Errorf("the bar of table is %.2f times that of switch, want 1.7:\n%s", ratio, out)
	}
}

func TestSmallLeadHoldsInThisBuild(t *testing.T) {
	for _, c := range []struct {
		time      float64
		config    string
		qualified bool
	}{
		{0.97, "", true},
		{0.97, "placement-sampled: dtc\n", true},
		{0.97, "placement-sampled: dtc,itc\n", false},
		{0.6, "", false},
	} {
		results := synthetic{engines: []engine{{"itc", 1}, {"dtc", c.time}}, count: 40, config: c.config}.String()
		for _, format := range []string{"screen", "text", "html", "csv"} {
			if out := render(t, format, results); strings.Contains(out, "dtc in this build") != c.qualified {
				t.Errorf("%+v as %s:\n%s", c, format, out)
			}
		}
	}
}

func TestTrainedEngineIsMarked(t *testing.T) {
	run := synthetic{engines: []engine{{"switch", 1}, {"tuned", 0.5}}, config: "trained: tuned\ntrained-on: fib,sort\n"}
	for _, format := range []string{"text", "markdown", "html"} {
		mustSay(t, render(t, format, run.String()), "tuned was trained on fib and sort", "On the 1 workload that it has not seen")
	}
	mustSay(t, render(t, "screen", run.String()), "tuned was trained on 2 of these workloads")
	if unseen := analyse(t, run.String()).Groups[0].Training[0].UnseenVsBaseline.Value; math.Abs(unseen-0.5) > 0.02 {
		t.Errorf("the ratio on sieve is %v, want 0.5", unseen)
	}
	run.workloads = []string{"lisp"}
	mustNotSay(t, render(t, "text", run.String()), "trained")

	old := synthetic{engines: []engine{{"switch", 1}, {"token-fused", 0.5}}, workloads: []string{"fib", "mine.fs"}}
	mustSay(t, render(t, "text", old.String()), "token-fused was trained on fib,")
}

func TestOnlyPairedResultsGetThePairedAnalysis(t *testing.T) {
	old, paired := synthetic{}, synthetic{config: "sampling: paired\nturns: t\ncommit: a\n"}
	g := analyse(t, old.String()).Groups[0]
	want := 1.0
	for _, row := range g.Programs.Rows {
		median := map[string]float64{}
		for _, cell := range row.Cells {
			median[cell.Engine] = cell.Median.Value
		}
		want *= math.Cbrt(median["token"] / median["switch"])
	}
	if got := g.Ranking.Places[0].VsBaseline.Value; math.Abs(got-want) > 1e-12 {
		t.Errorf("token takes %v, but the geometric mean of its medians gives %v", got, want)
	}
	text := render(t, "text", old.String())
	mustSay(t, text, "geometric mean of median times", "Mann-Whitney")
	mustNotSay(t, text, "paired", "round")

	later := synthetic{seed: 1, config: "sampling: paired\nturns: t\ncommit: b\n"}
	gated, err := gate("text", 20, paired, later)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{render(t, "text", paired.String()), gated} {
		mustSay(t, text, "round-by-round ratios", "paired test")
		mustNotSay(t, text, "Mann-Whitney", "edian times", "busier")
	}
}

func TestGforthIsDoubtedOnlyWithoutCodeCopying(t *testing.T) {
	for version, doubted := range map[string]bool{
		"gforth 0.7.3 without code copying": true, "gforth 0.7.3 with code copying": false, "gforth 0.7.9": false,
	} {
		text := render(t, "json", synthetic{
			config: "peers: gforth-fast\npeer-gforth-fast: " + version + "\n", engines: []engine{{"switch", 1}, {"gforth-fast", 0.5}},
		}.String())
		if strings.Contains(text, "at its best") != doubted || strings.Contains(text, "0.17 to 0.23") != doubted {
			t.Errorf("%s:\n%s", version, text)
		}
	}
}

func TestOtherProjectsGetNothingOfTheLab(t *testing.T) {
	log := goTestLog("p", grid)
	naming := analyse(t, log).Groups[0].Answer
	for _, format := range []string{"text", "html", "screen"} {
		out := render(t, format, log)
		mustNotSay(t, out, "ns/instr", "via reference", "beetle bench", "noise floor", "--layouts", "NEXT")
		if format != "html" {
			mustSay(t, out, naming[len(naming)-1])
		}
	}
}
