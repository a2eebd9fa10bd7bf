package bench

import (
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

func parseResults(t testing.TB, text []byte) (results []*benchfmt.Result) {
	t.Helper()
	for reader := benchfmt.NewReader(bytes.NewReader(text), "results"); reader.Scan(); {
		switch record := reader.Result().(type) {
		case *benchfmt.Result:
			results = append(results, record.Clone())
		case *benchfmt.SyntaxError:
			t.Error(record)
		}
	}
	return results
}

// outline is a result without its figures: its name, units and configuration.
func outline(r *benchfmt.Result) string {
	var parts []string
	for _, value := range r.Values {
		parts = append(parts, value.Unit)
	}
	for _, config := range r.Config {
		// Package testing prints its own cpu, and go test lists every engine.
		if !slices.Contains([]string{"cpu", "executable-memory", "placement-sampled", "trained", "trained-on"}, config.Key) {
			parts = append(parts, config.Key+":"+string(config.Value))
		}
	}
	slices.Sort(parts)
	return r.Name.String() + " " + strings.Join(parts, " ")
}

func TestBothFrontEndsWriteTheSame(t *testing.T) {
	kind := plainEngine()
	var ours bytes.Buffer
	if err := Run(t.Context(), &ours, Options{Engines: []engines.Kind{kind}, Count: 1, FirstRunCommand: firstRunCommand}); err != nil {
		t.Fatal(err)
	}
	theirs, err := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^$", "-test.benchtime=1x",
		"-test.bench=^Benchmark(Program|FirstRun|Dispatch|Anatomy|Deploy|Parallel)$/./^engine="+kind.Name+"$|^BenchmarkSweep$/././^engine="+kind.Name+"$").Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, theirs)
	}
	got, want := parseResults(t, ours.Bytes()), parseResults(t, theirs)
	if len(got) != len(catalogue(nil)) || len(want) != len(got) {
		t.Fatalf("Run wrote %d results and go test %d, want %d", len(got), len(want), len(catalogue(nil)))
	}
	for i := range got {
		if outline(got[i]) != outline(want[i]) {
			t.Errorf("Run wrote\n%s\nand go test\n%s", outline(got[i]), outline(want[i]))
		}
	}
	for _, key := range strings.Fields("goos goarch pkg cpu cpu-cores go-version beetle-format checked forth-image workload-sieve") {
		if got[0].GetConfig(key) == "" {
			t.Errorf("no configuration line for %s", key)
		}
	}
}

// aliases returns the default engine under each name.
func aliases(names ...string) (kinds []engines.Kind) {
	for _, name := range names {
		kinds = append(kinds, engines.Kind{Name: name, New: plainEngine().New})
	}
	return kinds
}

func engineOrder(t *testing.T, results []byte) (order string) {
	for _, r := range parseResults(t, results) {
		_, engine, _ := strings.Cut(r.Name.String(), "/engine=")
		order += engine[:1]
	}
	return order
}

func TestRoundsAreShuffledButWrittenInOrder(t *testing.T) {
	const rounds = 12
	c := &comparison{w: new(bytes.Buffer)}
	var row []*trial
	for _, name := range strings.Split("abcde", "") {
		row = append(row, &trial{id: dispatchKernels()[0].identity(), engine: name, ops: 1, subject: warmSubject(t, t, dispatchKernels()[0], plainEngine())})
	}
	orders := map[int]string{}
	c.opts.Progress = func(p Progress) { orders[p.Round] += p.Engine }
	for c.round = range rounds {
		if err := c.sampleRow(t.Context(), row); err != nil {
			t.Fatal(err)
		}
	}
	if distinct := slices.Compact(slices.Sorted(maps.Values(orders))); len(distinct) < 2 {
		t.Errorf("every round ran in the order %v", distinct)
	}
	if got := engineOrder(t, c.w.(*bytes.Buffer).Bytes()); got != strings.Repeat("abcde", rounds) {
		t.Errorf("written in the order %s", got)
	}
}

func TestInterruptKeepsFinishedSamples(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var results bytes.Buffer
	begun := 0
	err := Run(ctx, &results, Options{Engines: aliases("a", "b"), Workloads: []string{"mixed"}, Progress: func(p Progress) {
		if begun += min(p.Round, 1); begun == 4 {
			cancel()
		}
	}})
	if order := engineOrder(t, results.Bytes()); !errors.Is(err, context.Canceled) || order != "aba" && order != "abb" {
		t.Errorf("error %v with samples %q, want an interruption after three", err, order)
	}
}

func TestEndlessProgramCanBeInterrupted(t *testing.T) {
	for _, source := range []string{": main begin again ;", ": spin begin again ; spin"} {
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		var results bytes.Buffer
		err := Run(ctx, &results, Options{Files: []string{writeProgram(t, source)}})
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) || results.Len() > 0 {
			t.Errorf("%s: error %v, results %q", source, err, &results)
		}
	}
}

// miscounting is an engine that claims one cycle too many.
var miscounting = engines.Kind{Name: "broken", New: func(m *machine.Machine) (engines.Engine, error) {
	engine, err := plainEngine().New(m)
	return miscounter{engine}, err
}}

type miscounter struct{ engines.Engine }

func (e miscounter) Run(ctx context.Context, budget uint64) (machine.Result, error) {
	result, err := e.Engine.Run(ctx, budget)
	result.Cycles++
	return result, err
}

func TestDisagreementStopsTheRun(t *testing.T) {
	var results bytes.Buffer
	err := Run(t.Context(), &results, Options{Engines: append(aliases("good"), miscounting), Files: []string{writeProgram(t, ": main ;")}})
	const want = "mine.fs on engine broken: disagrees with engine good: "
	if err == nil || !strings.HasPrefix(err.Error(), want) || results.Len() > 0 {
		t.Errorf("error %v with results %q, want %s", err, &results, want)
	}
}

func TestFormatValue(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 1.234567: "1.2346", 12345678.9: "12345679", 1e-5: "0.000010000", -0.25: "-0.25000"} {
		if got := formatValue(x); got != want {
			t.Errorf("formatValue(%v) = %s, want %s", x, got, want)
		}
	}
}

func TestNameInCPUInfo(t *testing.T) {
	for text, want := range map[string]string{
		"processor\t: 0\nmodel name\t: First\n\nprocessor\t: 1\nmodel name\t: Second\n": "First",
		"model name\t: ARMv8 Processor\nCPU implementer\t: 0x41\nCPU part\t: 0xd0c\n":   "Arm implementer 0x41 part 0xd0c",
		"processor\t: 0\ncpu\t\t: POWER9\n":                                             "POWER9",
		"":                                                                              "",
	} {
		if got := nameInCPUInfo(text); got != want {
			t.Errorf("nameInCPUInfo(%q) = %q, want %q", text, got, want)
		}
	}
}

// watcher notes which engine runs.
type watcher struct {
	engines.Engine
	name  byte
	turns *[]byte
}

func (w watcher) Run(ctx context.Context, budget uint64) (machine.Result, error) {
	if n := len(*w.turns); n == 0 || (*w.turns)[n-1] != w.name {
		*w.turns = append(*w.turns, w.name)
	}
	return w.Engine.Run(ctx, budget)
}

func TestEnginesTakeTurnsUnlessTheyChangeFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for code, sliced := range map[string]bool{"": true, `s" f" w/o create-file throw close-file throw`: false} {
		var order []byte
		var kinds []engines.Kind
		for _, name := range []string{"a", "b"} {
			kinds = append(kinds, engines.Kind{Name: name, New: func(m *machine.Machine) (engines.Engine, error) {
				engine, err := plainEngine().New(m)
				return watcher{engine, name[0], &order}, err
			}})
		}
		err := Run(t.Context(), io.Discard, Options{
			Engines: kinds, Count: 1, NoFirstRuns: true, Files: []string{writeProgram(t, ": main "+code+" 30000000 0 do loop ;")},
			Progress: func(p Progress) {
				if p.Round == 0 {
					order = nil
				}
			},
		})
		if err != nil || len(order) > 4 != sliced {
			t.Errorf("%q ran in the order %s, with error %v", code, order, err)
		}
	}
}
