package report_test

import (
	"encoding/csv"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/olekukonko/tablewriter/pkg/twwidth"

	"github.com/beetlelab/beetle/report"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

func checkTerminal(t *testing.T, text string) {
	t.Helper()
	for line := range strings.SplitSeq(text, "\n") {
		if twwidth.Width(line) > 100 || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) }) {
			t.Errorf("too wide or not printable: %q", line)
		}
	}
}

func parseCSV(t *testing.T, text string) [][]string {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord = -1
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func numbered(prefix string, n int) (names []string, engines []engine) {
	for i := range n {
		names = append(names, fmt.Sprint(prefix, i))
		engines = append(engines, engine{names[i], 1 + float64(i)/20})
	}
	return names, engines
}

func TestTextFitsAndLosesNoEngine(t *testing.T) {
	for _, count := range []int{1, 5, 6, 20} {
		names, engines := numbered("dtc-tos", count)
		text := render(t, "text", synthetic{engines: engines}.String())
		checkTerminal(t, text)
		_, workloads, _ := strings.Cut(text, "Workloads:")
		for _, name := range names {
			if !slices.Contains(strings.Fields(workloads), name) {
				t.Errorf("%s is missing from:\n%s", name, workloads)
			}
		}
		if got := strings.Count(workloads, "s ±"); got != 3*count {
			t.Errorf("%d medians for %d engines", got, count)
		}
	}
	var files []string
	_, engines := numbered(strings.Repeat("長", 60), 7)
	for i := range 7 {
		config := fmt.Sprintln("cpu: Synthetic", strings.Repeat("x", 150), i)
		files = append(files, synthetic{config: config, engines: engines, workloads: []string{strings.Repeat("w", 300)}}.String())
	}
	checkTerminal(t, render(t, "text", files...))
}

func TestFormatsCarryTheSameNumbers(t *testing.T) {
	results := synthetic{}.String()
	g := analyse(t, results).Groups[0]
	table := render(t, "csv", results)
	var shown []string
	for _, place := range g.Ranking.Places {
		if ratio := place.VsBaseline; place.Engine != "switch" {
			mustSay(t, table, fmt.Sprintf("ranking,,%s,vs-baseline,%d,,%v,%v,%v,", place.Engine, place.Rank, ratio.Value, ratio.Interval.Low, ratio.Interval.High))
			shown = append(shown, phrase.Ratio(ratio.Value), phrase.Range(ratio.Interval.Low, ratio.Interval.High))
		}
	}
	for _, row := range slices.Concat(g.Programs.Rows, g.Dispatch.Rows) {
		cell := row.Cell("table")
		m, c := cell.Median, cell.Comparison
		mustSay(t, table, fmt.Sprintf(",10,%v,%v,%v,%v,%v,", m.Value, m.Interval.Low, m.Interval.High, *c.Ratio, c.P))
		shown = append(shown, phrase.Ratio(*c.Ratio)+" p")
	}
	shown = append(shown, fmt.Sprintf("%.3fms", g.Programs.Rows[0].Cell("table").Median.Value/1e6))
	for _, format := range []string{"text", "markdown"} {
		mustSay(t, render(t, format, results), slices.Concat(shown, g.Answer)...)
	}
}

func TestNamesStayText(t *testing.T) {
	results := synthetic{
		config:    "cpu: =Synthetic() <b>\x1b[2J\u202e https://example.test\n",
		engines:   []engine{{"@a|b", 1}, {"+[x](y)", 2}, {"-\x07z", 3}},
		workloads: []string{"=1+1", "a;=2", "*`b`*"},
	}.String()
	text := render(t, "text", results)
	checkTerminal(t, text)
	mustSay(t, text, `\x1b[2J\u202e`, `-\az`)

	markdown := render(t, "markdown", results)
	mustSay(t, markdown, `| \@a\|b |`, `+\[x\](y)`, `\<b\>`, "\\*\\`b\\`\\*", `https\://`)
	if strings.ContainsAny(markdown, "\x1b\x07\u202e") {
		t.Errorf("control characters in %q", markdown)
	}

	table := render(t, "csv", results)
	mustSay(t, table, ",'=1+1,", ",a;'=2,")
	for _, row := range parseCSV(t, table) {
		if slices.ContainsFunc(row, func(cell string) bool { return cell != "" && strings.Contains("=+-@", cell[:1]) }) {
			t.Errorf("a formula in %q", row)
		}
	}
}

// scalingShapes make about n result lines, in each way that results can be many.
var scalingShapes = map[string]func(n int) string{
	"samples": func(n int) string { return synthetic{count: n / 16}.String() },
	"workloads": func(n int) string {
		names, _ := numbered("w", n/4)
		return synthetic{count: 1, workloads: names}.String()
	},
	"engines": func(n int) string {
		_, engines := numbered("e", n/4)
		return synthetic{count: 1, engines: engines}.String()
	},
	"tied": func(n int) string {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, "BenchmarkProgram/workload=w/engine=e%d 1 %d ns/op\n", i/25, 100+i*i%37)
		}
		return b.String()
	},
	"layouts":  repeat("layout: %d\nBenchmarkProgram/workload=w/engine=e 1 5 ns/op\n"),
	"parts":    repeat("BenchmarkAnatomy/part=p%[1]d/engine=e%[1]d 1 5 ns/op 1 ns/part\n"),
	"lengths":  repeat("BenchmarkSweep/order=random/length=%[1]d/engine=e 1 2 ns/dispatch\nBenchmarkSweep/order=periodic/length=%[1]d/engine=e 1 1 ns/dispatch\n"),
	"sparse":   repeat("BenchmarkProgram/workload=w%[1]d/engine=e%[1]d 1 5 ns/op\n"),
	"cpus":     repeat("cpu: Synthetic %[1]d\nBenchmarkProgram/workload=w/engine=e%[1]d 1 5 ns/op\n"),
	"versions": repeat("workload-w: %d\nBenchmarkProgram/workload=w/engine=e 1 5 ns/op\n"),
}

func repeat(format string) func(int) string {
	return func(n int) string {
		var b strings.Builder
		for i := range n / strings.Count(format, "\n") {
			fmt.Fprintf(&b, format, i)
		}
		return b.String()
	}
}

// Allocation and output are counted rather than timed, so a busy machine cannot
// fail this test. BenchmarkText gives the times.
func TestCostGrowsInProportion(t *testing.T) {
	cost := func(results string) (allocated, written float64) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		text := render(t, "text", results)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc), float64(len(text))
	}
	for name, shape := range scalingShapes {
		smallAllocated, smallWritten := cost(shape(200))
		allocated, written := cost(shape(1600))
		if allocated > 12*smallAllocated || written > 12*smallWritten {
			t.Errorf("%s: 8 times the lines allocate %.1f times and write %.1f times as much", name, allocated/smallAllocated, written/smallWritten)
		}
	}
}

func BenchmarkText(b *testing.B) { benchmarkShapes(b, "text") }

func BenchmarkHTML(b *testing.B) { benchmarkShapes(b, "html") }

func benchmarkShapes(b *testing.B, format string) {
	for name, shape := range scalingShapes {
		for _, lines := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("shape=%s/lines=%d", name, lines), func(b *testing.B) {
				results := shape(lines)
				for b.Loop() {
					if _, err := write(report.Options{Format: format}, results); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
