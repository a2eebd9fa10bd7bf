package report_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report"
	"github.com/beetlelab/beetle/report/internal/analysis"
)

func TestAnswerComesFirst(t *testing.T) {
	var out strings.Builder
	if err := report.Text(&out, strings.NewReader(synthetic{}.String())); err != nil {
		t.Fatal(err)
	}
	answer, _, _ := strings.Cut(out.String(), "\n\n")
	mustSay(t, answer, "The fastest engine on Synthetic One is token.", "the time of switch (95% interval", "One dispatch in token costs 0.3")
	if strings.Contains(out.String(), "Warning") {
		t.Errorf("clean results gave a warning:\n%s", &out)
	}
}

func TestRankingRecoversPlantedRatios(t *testing.T) {
	places := analyse(t, synthetic{}.String()).Groups[0].Ranking.Places
	for i, want := range []engine{{"token", 0.7}, {"switch", 1}, {"closure", 1.2}, {"table", 1.7}} {
		if got := places[i]; got.Engine != want.name || math.Abs(got.VsBaseline.Value/want.time-1) > 0.02 {
			t.Errorf("place %d is %s at %v, want %v", i+1, got.Engine, got.VsBaseline.Value, want)
		}
	}
}

func TestVerdicts(t *testing.T) {
	const line = "BenchmarkProgram/workload=fib/engine=%s 1 %d ns/op\n"
	var noisyThird strings.Builder
	for i := range 10 {
		fmt.Fprintf(&noisyThird, line+line+line, "switch", 1000+i, "table", 1100+i, "token", 500+150*i)
	}
	for _, c := range []struct{ results, want string }{
		{synthetic{engines: []engine{{"switch", 1}, {"token", 1}, {"table", 2}}}.String(), "cannot be told apart"},
		{synthetic{engines: []engine{{"switch", 1}, {"token", 0.95}}}.String(), "code placement"},
		{synthetic{engines: fourEngines[:1]}.String(), "nothing to compare"},
		{synthetic{engines: fourEngines[1:]}.String(), "the baseline here is closure"},
		{synthetic{workloads: []string{}}.String(), "No programs were measured"},
		{synthetic{count: 5}.String(), "Too few samples to name the fastest"},
		{synthetic{count: 1}.String(), "too few samples (as few as 1)"},
		{synthetic{count: 6}.String(), "is token"},
		{noisyThird.String(), "switch and token cannot be told apart"},
		{strings.ReplaceAll(synthetic{}.String(), "\t0 ref-%", "\t7 ref-%"), "Beetle cycles went through the reference"},
	} {
		mustSay(t, render(t, "text", c.results), c.want)
	}
}

func TestNoisySlopesAreKept(t *testing.T) {
	var results string
	for _, slope := range []string{"-0.2", "0", "0", "0.1", "0.3", "-0.1", "0.2"} {
		results += "BenchmarkDispatch/kernel=k/engine=switch 1 9 ns/op " + slope + " ns/dispatch\n" +
			"BenchmarkDispatch/kernel=k/engine=token 1 9 ns/op 1 ns/dispatch\n"
	}
	g := analyse(t, results).Groups[0]
	row := g.Dispatch.Rows[0]
	if m := row.Cell("switch").Median; m.Samples != 7 || m.Value != 0 || m.Interval.Low != -0.2 {
		t.Errorf("median is %+v, want 0 of 7 samples from -0.2", m)
	}
	if ratio := row.Cell("token").Comparison.Ratio; ratio != nil {
		t.Errorf("a ratio of %v to a slope of zero", *ratio)
	}
	mustSay(t, strings.Join(g.Answer, " "), "lost in the noise")
}

func TestMissingWorkloadsDoNotFlatter(t *testing.T) {
	for name, c := range map[string]struct {
		missing           map[string][]string
		leftOut, unranked []string
	}{
		"the longest":      {map[string][]string{"table": {"sort"}}, []string{"sort"}, nil},
		"for the baseline": {map[string][]string{"switch": {"fib"}}, []string{"fib"}, nil},
		"most":             {map[string][]string{"table": {"sort", "sieve"}}, nil, []string{"table"}},
		"one each":         {map[string][]string{"table": {"sort"}, "closure": {"fib"}}, nil, []string{"closure", "table"}},
	} {
		t.Run(name, func(t *testing.T) {
			g := analyse(t, synthetic{skip: func(w, e string) bool { return slices.Contains(c.missing[e], w) }}.String()).Groups[0]
			r := g.Ranking
			if !slices.Equal(r.LeftOut, c.leftOut) || !slices.Equal(r.Unranked, c.unranked) || len(g.Warnings) != 1 {
				t.Errorf("left out %v and %v, warning %q; want %v and %v", r.LeftOut, r.Unranked, g.Warnings, c.leftOut, c.unranked)
			}
			for _, place := range r.Places {
				planted := fourEngines[slices.IndexFunc(fourEngines, func(e engine) bool { return e.name == place.Engine })]
				if math.Abs(place.VsBaseline.Value/planted.time-1) > 0.03 {
					t.Errorf("%s is at %v, want %v", place.Engine, place.VsBaseline.Value, planted.time)
				}
			}
		})
	}
}

func TestDifferentSetupsAreNeverPooled(t *testing.T) {
	first := synthetic{}.String()
	for config, difference := range map[string]string{
		"cpu: Synthetic Two": "cpu", "cpu-cores: 64": "cpu-cores", "goos: darwin": "goos", "goarch: 386": "goarch",
		"go-version: go1.27": "go-version", "go-version:": "go-version", "forth-image: bbbb": "forth-image",
		"host: box": "host", "cpu-model: 1-2-3": "cpu-model", "cycle-source: counters": "cycle-source",
		"checked: false": "checked", "workload-fib: 2222": "the version of workload fib",
	} {
		second := synthetic{config: config + "\n", seed: 1}.String()
		for _, files := range [][]string{{first, second}, {first + second}} {
			model := analyse(t, files...)
			if len(model.Groups) != 2 || !slices.Equal(model.Across.Differences, []string{difference}) {
				t.Fatalf("%s: %d groups, across %+v", config, len(model.Groups), model.Across)
			}
			if len(model.Across.Reversals) != 0 {
				t.Errorf("%s: reversals %v", config, model.Across.Reversals)
			}
		}
	}
}

func TestJoinedLogInheritsNothing(t *testing.T) {
	log := strings.Replace(synthetic{seed: 1}.String(), "go-version: go1.26\n", "", 1)
	if model := analyse(t, synthetic{}.String()+log); len(model.Groups) != 2 {
		t.Error("a log without a Go version was pooled with the run before it")
	}
}

func TestLikeRunsArePooled(t *testing.T) {
	model := analyse(t, synthetic{}.String(), synthetic{seed: 1, suffix: "-8"}.String())
	g := model.Groups[0]
	if n := g.Programs.Rows[0].Cell("token").Median.Samples; len(model.Groups) != 1 || n != 20 {
		t.Errorf("%d groups, %d samples; want 1 and 20", len(model.Groups), n)
	}
	mustSay(t, strings.Join(g.Warnings, " "), "2 runs are pooled")
}

func TestChangeOfRankingIsMarked(t *testing.T) {
	other := synthetic{config: "cpu: Synthetic Two\n", engines: []engine{{"switch", 1}, {"table", 1.7}, {"closure", 0.9}, {"token", 0.7}}}
	files := []string{synthetic{}.String(), other.String()}
	want := []analysis.Reversal{{Group: "B", Faster: "closure", Slower: "switch", Earlier: "A"}}
	if got := analyse(t, files...).Across.Reversals; !slices.Equal(got, want) {
		t.Errorf("reversals %v, want %v", got, want)
	}
	mustSay(t, render(t, "text", files...), "closure beats switch in B but loses to it in A", "* baseline #3")
}

func TestBaseline(t *testing.T) {
	out, err := write(report.Options{Baseline: "table"}, synthetic{}.String())
	if err != nil {
		t.Fatal(err)
	}
	mustSay(t, out, "4 table baseline", "token takes 0.41")
	_, err = write(report.Options{Baseline: "nope"}, synthetic{}.String())
	if !errors.Is(err, report.ErrUnknownBaseline) {
		t.Fatalf("error %v", err)
	}
	mustSay(t, err.Error(), "closure, switch, table and token")
}
