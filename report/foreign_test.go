package report_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/beetlelab/beetle/report"
	"github.com/beetlelab/beetle/report/internal/analysis"
)

// goTestLog makes up the log of one package, in which each benchmark is slower than the one before.
func goTestLog(pkg, names string) string {
	log := "goos: linux\ngoarch: amd64\npkg: " + pkg + "\ncpu: Alpha\n"
	for i, name := range strings.Fields(names) {
		for sample := range 8 {
			log += fmt.Sprintf("Benchmark%s-8   \t 100\t %d ns/op\t 5.5 MB/s\n", name, 1000*(i+1)+sample)
		}
	}
	return log + "PASS\nok  \t" + pkg + "\t1.2s\n"
}

const grid = "Run/fib/switch Run/fib/token Run/sieve/switch Run/sieve/token"

func eachLine(text string, wrap func(string) string) (wrapped string) {
	for line := range strings.Lines(text) {
		wrapped += wrap(strings.TrimSuffix(line, "\n")) + "\n"
	}
	return wrapped
}

func TestEngineIsTakenFromTheName(t *testing.T) {
	for _, c := range []struct{ names, flag, want string }{
		{grid, "", "[switch token] [fib sieve]"},
		{grid, "/1", "[fib sieve] [switch token]"},
		{"VM/prog=a/impl=x VM/prog=a/impl=y VM/prog=b/impl=x VM/prog=b/impl=y", "", "[x y] [prog=a prog=b]"},
		{"VM/impl=x VM/impl=y VM/impl=z", "/impl@(x z)", "[x z] [VM]"},
		{"Switch Table", "", "[Switch Table] [all]"},
		{"Switch/fib Table/fib Switch/sum Table/sum", "", "[Switch Table] [fib sum]"},
		{"FibSwitch FibTable SumSwitch SumTable Parse", "", "[Switch Table] [Fib Sum]"},
		{"FibGoja FibGopherLua", "", "[Goja GopherLua] [Fib]"},
		{"_fib_goja _fib_otto _n_body_goja _n_body_otto", "", "[goja otto] [fib n_body]"},
		{"Sort/size=1/heap Sort/size=1/quick Sort/size=9/heap Sort/size=9/quick", "", "[heap quick] [size=1 size=9]"},
		{"A/x B", ".fullname", "[A/x B] [all]"},
	} {
		out, err := write(report.Options{Format: "json", Engine: c.flag}, goTestLog("p", c.names))
		var model analysis.Report
		if err := errors.Join(err, json.Unmarshal([]byte(out), &model)); err != nil {
			t.Errorf("%s: %v", c.names, err)
			continue
		}
		if g := model.Groups[0]; fmt.Sprint(g.Programs.Engines, g.Ranking.Workloads) != c.want {
			t.Errorf("%s: engines %v on %v, want %s", c.names, g.Programs.Engines, g.Ranking.Workloads, c.want)
		}
	}
	text := render(t, "text", goTestLog("p", grid+" Other"))
	mustSay(t, text, "(--engine /2)", "ignored 8 of 40 benchmark lines")
	for _, clutter := range []string{"dispatch", "Not recorded", "executable memory"} {
		if strings.Contains(text, clutter) {
			t.Errorf("%q in:\n%s", clutter, text)
		}
	}
	mustSay(t, render(t, "text", goTestLog("a", "Fib Sieve")+goTestLog("b", "Fib Sieve")), "--engine pkg", "Over 2 workloads")
	mustSay(t, render(t, "text", goTestLog("a", grid)+goTestLog("b", "Switch Table")), "2 groups", "differ in pkg")
}

func TestUnclearEngineListsTheChoices(t *testing.T) {
	for flag, want := range map[string]string{"": "--engine /1 (a, b) and --engine /2 (x, y)", "/impl": "--engine /2 (x, y)", "/a@(": "missing )"} {
		_, err := write(report.Options{Engine: flag}, goTestLog("p", "R/a/x R/a/y R/b/x R/b/y"))
		if !errors.Is(err, report.ErrEngine) {
			t.Fatalf("%q: error %v", flag, err)
		}
		mustSay(t, err.Error(), want)
	}
	if _, err := write(report.Options{}, goTestLog("p", "Index Count Upper/1 Upper/2 Upper/3")); !errors.Is(err, report.ErrEngine) {
		t.Errorf("unrelated functions: error %v", err)
	}
}

func TestWrappedLogs(t *testing.T) {
	first, second := goTestLog("a", grid), goTestLog("b", "Switch Table")
	want := render(t, "json", first+second)
	var events string
	for i := 0; i < len(first); i += 30 {
		for pkg, log := range []string{first, second} {
			output, _ := json.Marshal(log[min(i, len(log)):min(i+30, len(log))])
			events += fmt.Sprintf(`{"Action":"output","Package":"%d","Output":%s}`+"\n", pkg, output)
		}
	}
	utf16 := func(order unicode.Endianness, text string) string {
		text, _ = unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text)
		return text
	}
	variants := map[string]string{
		"json":           events,
		"UTF-8, then 16": first + utf16(unicode.LittleEndian, second),
		"UTF-16, then 8": utf16(unicode.LittleEndian, first) + second,
		"both orders":    utf16(unicode.BigEndian, first) + utf16(unicode.LittleEndian, second),
		"printing":       strings.ReplaceAll(first+second, "\t 100\t", "\thello\nresult: 1\n 100\t"),
		"dated":          "date: today\n" + first + second,
	}
	for _, form := range []string{"    %s", "> %s", "2026-01-02T03:04:05.1234567Z %s", "[2026-01-02T03:04:05.123Z] %s", "03:04:05  %s", "\x1b[32m%s\x1b[0m"} {
		variants[form] = eachLine(first+second, func(line string) string { return fmt.Sprintf(form, line) })
	}
	for name, variant := range variants {
		if render(t, "json", variant) != want {
			t.Errorf("%q changes the report", name)
		}
	}
	job := func(name string) string {
		return eachLine(first, func(line string) string { return name + "\tRun it\t2026-01-02T03:04:05.1Z " + line })
	}
	mustSay(t, render(t, "text", job("Benchmark (1)")+job("Benchmark (2)")), "differ in ci-job")
}

func TestAnyConfigurationKeepsResultsApart(t *testing.T) {
	for _, key := range []string{"commit", "gc"} {
		packages := goTestLog("a", grid) + goTestLog("b", "Switch Table")
		log := key + ": 1\n" + packages + key + ": 2\n" + strings.ReplaceAll(packages, " ns/op", "0 ns/op")
		mustSay(t, render(t, "text", log), "4 groups", "(pkg b, "+key+" 2)")
		out, _ := write(report.Options{Ignore: key}, log)
		mustSay(t, out, "2 groups", "2 runs are pooled")
	}
}

func TestGateNeedsWholeLogs(t *testing.T) {
	check := func(before, after string) error {
		return report.Gate(new(strings.Builder), report.Options{}, 5,
			report.Input{Name: "old", Results: strings.NewReader(before)}, report.Input{Name: "new", Results: strings.NewReader(after)})
	}
	for _, names := range []string{grid + " Other", "Alone", "Program/workload=fib/engine=token"} {
		good := goTestLog("p", names)
		body, _, _ := strings.Cut(good, "PASS")
		if err := check("commit: a\n"+good, "commit: b\n"+good); err != nil {
			t.Errorf("%s: %v", names, err)
		}
		if err := check(good, strings.ReplaceAll(good, " ns/op", "0 ns/op")); !errors.Is(err, report.ErrRegression) {
			t.Errorf("%s, ten times slower: %v", names, err)
		}
		for _, bad := range []string{
			body, body + "panic: oops\n", good + "FAIL\tq [build failed]\n", good + "signal: killed\n", good + `{"Time":"20`,
			good + "web_1 | BenchmarkX 1 5 ns/op\n", body + "BenchmarkX 1 1,5 ns/op\nPASS\n", good + "a\x00b\n",
			eachLine(strings.Replace(good, "Alpha", "Beta", 1), func(line string) string { return "    " + line }),
		} {
			if err, back := check(good, bad), check(bad, good); !errors.Is(err, report.ErrInconclusive) || !errors.Is(back, report.ErrInconclusive) {
				t.Errorf("%s, ending %q: %v, and %v the other way", names, bad[len(bad)-30:], err, back)
			}
		}
	}
}

func TestSixRoundsByTurnsAreEnoughForAGate(t *testing.T) {
	names, _ := numbered("w", 10)
	for count, want := range map[int]string{6: "Pass", 5: "each side needs 6 samples"} {
		side := func(commit string) synthetic {
			return synthetic{count: count, workloads: names, config: "sampling: paired\nturns: t\ncommit: " + commit + "\n"}
		}
		out, _ := gate("text", 5, side("a"), side("b"))
		mustSay(t, out, want)
	}
}
