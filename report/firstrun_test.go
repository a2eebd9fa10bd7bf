package report_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report"
)

// samples makes up ten results that lie within 1% of so many milliseconds.
func samples(family, workload, engine string, ms float64, more string) string {
	var b strings.Builder
	for i := range 10 {
		fmt.Fprintf(&b, "Benchmark%s/workload=%s/engine=%s 1 %.0f ns/op %s\n", family, workload, engine, ms*1e6*(0.9955+0.001*float64(i)), more)
	}
	return b.String()
}

func TestAdviceForOneRunAndForMany(t *testing.T) {
	const process = "4000000 process-ns"
	file := samples("Program", "app", "switch", 10, "") + samples("Program", "app", "jit", 1, "") +
		samples("FirstRun", "app", "switch", 20, process) + samples("FirstRun", "app", "jit", 50, process)
	text := render(t, "text", file)
	mustSay(t, text, "Those are warm runs. In a first run, loading included, switch is fastest: over 1 workload, jit takes 2.50× the time of switch",
		"Best for one run: switch.", "Best for a long-lived process: jit.", "jit needs at least 5 runs", "2 jit 2.50×", "0.100×")
	if strings.Contains(text, "Warning") {
		t.Errorf("a needless warning in:\n%s", text)
	}
	mustSay(t, render(t, "csv", file), "first-run-ranking,,jit,warm-vs-baseline,2", "first-run,app,jit,process-ns", "advice,one-run,switch")
}

func TestFirstRunsLeaveOneAnswerForEachGoal(t *testing.T) {
	var warm, first string
	for _, e := range []struct {
		name              string
		warm, first, size float64
	}{{"switch", 10, 20, 0}, {"token", 5, 15, 8}, {"jit", 1, 8, 30}} {
		warm += samples("Program", "app", e.name, e.warm, "") +
			samples("Deploy", "app", e.name, 1, fmt.Sprintf("9 first-result-ns %v translate-ns %[1]v thread-B/instr", e.size))
		first += samples("FirstRun", "app", e.name, e.first, "1000 process-ns")
	}
	for _, format := range []string{"text", "screen"} {
		mustSay(t, render(t, format, warm), "Best for short runs: switch.", "Smallest: switch.")
		text := render(t, format, warm+first)
		mustSay(t, text, "Best for one run: jit.", "Smallest: switch.")
		if strings.Contains(text, "short runs") {
			t.Errorf("two answers for one goal in:\n%s", text)
		}
	}
	mustSay(t, render(t, "csv", warm+first), "advice,short-runs,jit", "advice,one-run,jit")
}

func TestFirstRunsAlone(t *testing.T) {
	file := samples("FirstRun", "a", "switch", 5, "4000000 process-ns") + samples("FirstRun", "a", "jit", 6, "4000000 process-ns") +
		samples("FirstRun", "b", "switch", 5, "") + samples("FirstRun", "b", "jit", 6, "")
	mustSay(t, render(t, "text", file), "only as first runs", "Best for one run: switch.", "Best for a long-lived process: cannot say.",
		"over half of a first run of a on", "first runs of b leave out the start of a process")
	for _, format := range []string{"markdown", "csv", "json", "html"} {
		render(t, format, file)
	}
}

func TestFirstRunsWithAPeerAsBaseline(t *testing.T) {
	file := "peers: other\n" + samples("Program", "a", "other", 3, "")
	for _, family := range []string{"Program", "FirstRun"} {
		file += samples(family, "a", "switch", 4, "") + samples(family, "a", "jit", 2, "")
	}
	text, err := write(report.Options{Baseline: "other"}, file)
	if err != nil {
		t.Fatal(err)
	}
	mustSay(t, text, "Best for one run: jit.", "Best for a long-lived process: jit.")
}

func TestApplicationsGetHalfOfTheWeight(t *testing.T) {
	var results string
	for workload, ms := range map[string]float64{"app": 16, "a": 1, "b": 1, "c": 1, "toy": 1.0 / 512} {
		results += samples("Program", workload, "switch", 1, "") + samples("Program", workload, "jit", ms, "")
	}
	const marks = "applications: app\nunranked: toy\n"
	for header, want := range map[string]float64{marks: 4, "unranked: toy\n": 2, "": 0.5, "unranked: toy\napplications: app,a,b\n": 2} {
		for _, place := range analyse(t, header+results).Groups[0].Ranking.Places {
			if got := place.VsBaseline.Value; place.Engine == "jit" && math.Abs(got/want-1) > 1e-3 {
				t.Errorf("with %q, jit takes %v times as long, want %v", header, got, want)
			}
		}
	}
	mustSay(t, render(t, "text", marks+results), "on the applications (app), 50.0% each, and half on the 3 other workloads, 16.7% each", "no weight to toy")
	alone := marks + samples("Program", "toy", "switch", 2, "") + samples("Program", "toy", "jit", 1, "")
	mustSay(t, render(t, "text", alone), "Over 1 workload, jit takes 0.500×")
}

func TestTimeInHostRoutinesIsWarnedOf(t *testing.T) {
	file := samples("Program", "copy", "switch", 2, "40 host-%") + samples("Program", "copy", "jit", 1, "80 host-%") +
		samples("Program", "loop", "switch", 2, "1 host-%") + samples("Program", "loop", "jit", 1, "24 host-%")
	mustSay(t, render(t, "text", file), "of a warm run of copy (80% on jit): that part measures the library", "24% in host")
}
