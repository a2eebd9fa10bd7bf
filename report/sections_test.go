package report_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report"
	"github.com/beetlelab/beetle/report/internal/analysis"
)

// everyBenchmark adds the other benchmarks to a synthetic run. In the sweep,
// the caches add 3 ns from length 512, and the predictor 5 ns from 4096 in all
// engines but table. An engine called jit folds every dispatch.
func everyBenchmark(run synthetic) string {
	run.config += "cycle-source: calibrated\nexecutable-memory: jit\n"
	var b strings.Builder
	b.WriteString(run.String())
	random := rand.New(rand.NewPCG(run.seed, 2))
	noise := func() float64 { return math.Exp(0.02 * random.NormFloat64()) }
	from := func(start, length int) float64 { return float64(min(1, length/start)) }
	for range 10 {
		for _, e := range run.engines {
			slope := func(name, unit string, ns float64) {
				values := fmt.Sprintf("%.4g ns/%s %.4g cycles/%[2]s", ns*noise(), unit, 4*ns*noise())
				if e.name == "jit" {
					values = "1 folded"
				}
				fmt.Fprintf(&b, "Benchmark%s/engine=%s 1 9 ns/op %s\n", name, e.name, values)
			}
			for i, part := range []string{"dispatch", "mispredict", "fetch", "call", "branch", "check"} {
				slope("Anatomy/part="+part, "part", e.time*float64(1+i))
			}
			for length := 8; length <= 65536; length *= 2 {
				cost := e.time + 3*from(512, length)
				slope(fmt.Sprint("Sweep/order=periodic/length=", length), "dispatch", cost)
				if e.name != "table" {
					cost += 5 * from(4096, length)
				}
				slope(fmt.Sprint("Sweep/order=random/length=", length), "dispatch", cost)
			}
			size := map[string]float64{"token": 8, "closure": 40, "jit": 20}[e.name]
			fmt.Fprintf(&b, "BenchmarkDeploy/workload=fib/engine=%s 1 9 ns/op %g translate-ns %g first-result-ns %g cold-extra-ns %g thread-B/instr\n",
				e.name, size*1e4*noise(), e.time*1e6*noise(), 1e5*random.NormFloat64(), size)
			fmt.Fprintf(&b, "BenchmarkParallel/workload=fib/engine=%s 1 9 ns/op %g instr/s %g scaling\n", e.name, 2e9/e.time*noise(), 1.9*noise())
		}
	}
	return b.String()
}

func withJIT() string {
	return everyBenchmark(synthetic{engines: append(slices.Clone(fourEngines), engine{"jit", 0.2})})
}

func TestPredictorIsKeptApartFromCaches(t *testing.T) {
	g := analyse(t, withJIT()).Groups[0]
	want := map[string]string{"table": "not seen up to 65536", "jit": "no dispatch"}
	for _, c := range g.Predictor {
		if where, special := want[c.Engine]; special {
			mustSay(t, c.Where(), where)
		} else if c.Holds != 2048 || c.Limit != 4096 || math.Abs(c.Misprediction-5) > 0.3 || math.Abs(c.Cache-3) > 0.3 {
			t.Errorf("%s gives up %s, at %v ns and %v for caches", c.Engine, c.Where(), c.Misprediction, c.Cache)
		}
	}
	if row := g.Anatomy.Row("call"); len(g.Predictor) != 5 || row.Cell("jit") != nil || !slices.Equal(row.Folded, []string{"jit"}) {
		t.Errorf("%d curves, and the row %+v", len(g.Predictor), row)
	}
}

func TestAdvice(t *testing.T) {
	advice := analyse(t, withJIT()).Groups[0].Advice
	for i, want := range []string{"jit", "token", "switch", "switch table"} {
		if got := strings.Join(advice[i].Engines, " "); got != want {
			t.Errorf("%s: %s, want %s", advice[i].Goal, got, want)
		}
	}
	// 200 µs of translation, at a gain of 0.8 ns an instruction.
	if got := advice[2].Payback[0].Instructions; math.Abs(got/250_000-1) > 0.05 {
		t.Errorf("pays back after %v instructions", got)
	}
	_, end, _ := strings.Cut(render(t, "text", synthetic{engines: []engine{{"switch", 1}, {"token", 1}}}.String()), "\nAdvice\n")
	mustSay(t, end, "cannot be told apart", "short runs: cannot say", "Smallest: cannot say")
	mustSay(t, render(t, "text", synthetic{count: 3}.String()), "workloads: cannot say. There are too few samples")
}

func TestUnknownFootprintWinsNothing(t *testing.T) {
	results := synthetic{engines: []engine{{"own", 0.5}, {"token", 1}, {"closure", 2}}}.String() + strings.Repeat(
		"BenchmarkDeploy/workload=fib/engine=own 1 9 first-result-ns\n"+
			"BenchmarkDeploy/workload=fib/engine=token 1 9 first-result-ns 100 translate-ns 8 thread-B/instr\n"+
			"BenchmarkDeploy/workload=fib/engine=closure 1 9 first-result-ns 900 translate-ns 40 thread-B/instr\n", 10)
	g := analyse(t, results).Groups[0]
	for _, a := range g.Advice[2:4] {
		if !slices.Equal(a.Engines, []string{"token"}) || !slices.Equal(a.Unknown, []string{"own"}) || len(a.Payback) > 0 {
			t.Errorf("got %+v", a)
		}
	}
	if cell := g.Deploy.Row("fib").Cell("own"); len(cell.Metrics) > 0 || !slices.Equal(cell.Unknown, []string{"thread-B/instr", "translate-ns"}) {
		t.Errorf("got %+v", cell)
	}
	mustSay(t, render(t, "text", results), "unknown - unknown", "Smallest: token; unknown for own.", "leaves out own, whose translation time is unknown")
	mustSay(t, render(t, "screen", results), "short runs: token; unknown for own.")
	if csv := render(t, "csv", results); !regexp.MustCompile(`(?m),deploy,fib,own,translate-ns,+unknown,*$`).MatchString(csv) {
		t.Errorf("no row says that the time is unknown:\n%s", csv)
	}
}

func TestNoWinInsideTheNoiseFloor(t *testing.T) {
	for control, want := range map[float64]analysis.Verdict{1: analysis.Clear, 0.85: analysis.Tied} {
		g := analyse(t, synthetic{engines: []engine{{"switch", 1}, {"token", 0.9}, {"switch.control", control}}}.String()).Groups[0]
		won := g.Programs.Rows[0].Cell("token").Comparison.Significant
		if r := g.Ranking; r.Verdict != want || len(r.Places) != 2 || won != (want == analysis.Clear) {
			t.Errorf("control at %v: %+v, won a workload: %v", control, r, won)
		}
	}
}

func TestLayoutIsTheUnitOfReplication(t *testing.T) {
	var results string
	for i, luck := range []float64{0.9, 0.92, 1.1, 0.93, 1.08, 0.91, 0.94} {
		results += synthetic{config: fmt.Sprintln("layout:", i), seed: uint64(i), engines: []engine{{"switch", 1}, {"token", luck}}}.String()
		if i == 2 {
			mustSay(t, render(t, "text", results), "too few layouts")
		}
	}
	g := analyse(t, results).Groups[0]
	if n := g.Programs.Rows[0].Cells[0].Median.Samples; n != 7 || g.Ranking.Verdict != analysis.Tied || len(g.Warnings) > 0 {
		t.Errorf("%d samples, %s, warnings %q", n, g.Ranking.Verdict, g.Warnings)
	}
	if v := analyse(t, strings.ReplaceAll(results, "layout:", "date:")).Groups[0].Ranking.Verdict; v != analysis.Clear {
		t.Errorf("pooled samples give %s, so this test shows nothing", v)
	}
}

func TestHostOutlastsTheClearingOfALayoutsKeys(t *testing.T) {
	var results string
	for i, heading := range []string{"host: a\nlayout: 1\n", "layout: 2\n", "host: b\nlayout: 1\n", "layout: 2\n"} {
		results += "goos:\nbeetle-format:\ncpu:\n" + heading + synthetic{seed: uint64(i)}.String()
	}
	groups := analyse(t, results).Groups
	if len(groups) != 2 || groups[0].Layouts != 2 || groups[1].Layouts != 2 || groups[1].Setup.Host != "b" {
		t.Errorf("%d groups, the first with %d layouts", len(groups), groups[0].Layouts)
	}
}

func TestPeersAreShownButNeverChosen(t *testing.T) {
	results := synthetic{
		config: "peers: gforth-fast,pforth\npeer-gforth-fast: gforth 0.7.3\n", suffix: "-2",
		engines: append(slices.Clone(fourEngines), engine{"gforth-fast", 0.35}, engine{"pforth", 2}),
		skip:    func(w, e string) bool { return w == "sort" && e == "pforth" },
	}.String()
	if g := analyse(t, results).Groups[0]; len(g.Ranking.Places) != 4 || len(g.Ranking.Workloads) != 3 || g.Peers[1].Workloads != 2 {
		t.Errorf("ranking %+v, peers %+v", g.Ranking, g.Peers)
	}
	for _, baseline := range []string{"", "gforth-fast"} {
		for _, format := range report.Formats() {
			out, err := write(report.Options{Format: format, Baseline: baseline}, results)
			if err != nil {
				t.Fatal(err)
			}
			mustSay(t, out, "Debian")
			if format == "screen" {
				mustSay(t, out, "token is fastest", "Fastest on these workloads: token.")
			} else if format != "svg" {
				mustSay(t, out, "The fastest engine on Synthetic One is token.")
			}
		}
	}
}

func TestEverySectionInEveryFormat(t *testing.T) {
	_, engines := numbered("dtc-tos-super", 20)
	text := render(t, "text", everyBenchmark(synthetic{engines: engines}))
	checkTerminal(t, text)
	mustSay(t, text, "in processor cycles dispatch mispredict fetch call branch check", "Processor cycles are estimates")
	mustSay(t, render(t, "screen", everyBenchmark(synthetic{engines: engines})), "Cycles are the processor's")

	results := withJIT()
	g := analyse(t, results).Groups[0]
	table := render(t, "csv", results)
	for _, section := range []analysis.Table{g.Anatomy, g.Sweep, g.Deploy, g.Parallel} {
		row := section.Rows[0]
		mustSay(t, table, fmt.Sprintf("%s,token,%s,,10,%v,", row.Name, section.Unit, row.Cell("token").Median.Value))
	}
	for _, format := range []string{"markdown", "html", "csv"} {
		mustSay(t, render(t, format, results), "no dispatch", "between 2048 and 4096", g.Advice[2].Reason)
	}
	if render(t, "json", "\ufeff"+strings.ReplaceAll(results, "\n", "\r\n")) != render(t, "json", results) {
		t.Error("CRLF and a BOM change the report")
	}
}

func TestPicturesAreSelfContainedAndNamesStayText(t *testing.T) {
	const name = `<x>&"y`
	results := everyBenchmark(synthetic{config: "cpu: " + name + "\n", engines: []engine{{"switch", 1}, {name, 2}}, workloads: []string{name}})
	for format, charts := range map[string]int{"html": 11, "svg": 2} {
		decoder := xml.NewDecoder(strings.NewReader(render(t, format, results)))
		if format == "html" {
			decoder.Strict, decoder.AutoClose = false, xml.HTMLAutoClose
		}
		elements := map[string]int{}
		token, err := decoder.Token()
		for ; err == nil; token, err = decoder.Token() {
			if start, ok := token.(xml.StartElement); ok {
				elements[start.Name.Local]++
			}
		}
		if !errors.Is(err, io.EOF) || elements["svg"] != charts || elements["x"]+elements["script"]+elements["link"]+elements["img"] > 0 {
			t.Errorf("%s: error %v, elements %v", format, err, elements)
		}
	}
	_, engines := numbered("e", 30)
	mustSay(t, render(t, "html", everyBenchmark(synthetic{engines: engines})), "Only the first 24 of 30 are charted", "leaves out 6 charts")
}

func TestPassesOfOneLayoutRunAreNotPooledRuns(t *testing.T) {
	layoutRun := func(seed uint64, passes int) (results string) {
		for block := range 2 * passes {
			if block > 0 {
				results += "layout:\ngoos:\ncpu:\n"
			}
			results += fmt.Sprintln("layout:", 1+block%2) + synthetic{seed: seed + uint64(block)}.String()
		}
		return results
	}
	if text := render(t, "text", layoutRun(0, 3)); strings.Contains(text, "pooled") {
		t.Errorf("one run is called pooled:\n%s", text)
	}
	mustSay(t, render(t, "text", layoutRun(0, 3), layoutRun(10, 3)), "2 runs are pooled")
	mustSay(t, render(t, "text", layoutRun(0, 1)+layoutRun(10, 1)), "2 runs are pooled")
}

func TestCostsAtAndBelowZero(t *testing.T) {
	var results string
	for i := range 6 {
		for name, ns := range map[string]float64{
			"gain": -4 - 0.4*float64(i), "wide": -1 - float64(i*i*i),
			"tiny": -0.003 + 0.001*float64(i), "small": 0.1*float64(i) - 0.373,
		} {
			results += fmt.Sprintf("BenchmarkAnatomy/part=check/engine=%s 1 %g ns/part\n", name, ns)
			results += fmt.Sprintf("BenchmarkDispatch/kernel=mixed/engine=%s 1 %g ns/dispatch\n", name, ns)
		}
		results += fmt.Sprintf("BenchmarkDeploy/workload=fib/engine=wide 1 9 first-result-ns %d cold-extra-ns\n", 1000*(1+i*i*i))
	}
	mustSay(t, render(t, "text", results),
		"gain -5.00 ±20% small ~-0.12 tiny ~0.00 wide -18.5 (-126 to -1.00)", "18.5µs (1.00µs to 126µs)",
		"A negative cost", "mixed -5.00ns ±20% -0.12ns (noise) 0.00ns (noise)")
	mustSay(t, render(t, "html", results), ">~0.00</text>")
}
