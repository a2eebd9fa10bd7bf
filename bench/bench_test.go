package bench

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
)

func BenchmarkProgram(b *testing.B)  { benchmarkFamily(b, "Program") }
func BenchmarkDispatch(b *testing.B) { benchmarkFamily(b, "Dispatch") }
func BenchmarkAnatomy(b *testing.B)  { benchmarkFamily(b, "Anatomy") }
func BenchmarkSweep(b *testing.B)    { benchmarkFamily(b, "Sweep") }
func BenchmarkDeploy(b *testing.B)   { benchmarkFamily(b, "Deploy") }
func BenchmarkParallel(b *testing.B) { benchmarkFamily(b, "Parallel") }
func BenchmarkFirstRun(b *testing.B) { benchmarkFamily(b, "FirstRun") }

// firstRunCommand starts this test again, to serve one first run.
var firstRunCommand = []string{os.Args[0], "-serve-first-run"}

func TestMain(m *testing.M) {
	if !slices.Equal(os.Args[1:], firstRunCommand[1:]) {
		m.Run()
		return
	}
	debug.SetGCPercent(-1) // as the command does for its start
	time.AfterFunc(50*time.Millisecond, func() { debug.SetGCPercent(100) })
	if err := ServeFirstRun(context.Background(), os.Stdin, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

var configurationPrinted sync.Once

func printConfiguration(b *testing.B) {
	configurationPrinted.Do(func() {
		unpin, pinned := pin()
		defer unpin()
		text, err := configuration(catalogue(nil))
		if err != nil {
			b.Fatal(err)
		}
		fmt.Print(text, conditions(engines.All(), catalogue(nil), pinned))
	})
}

func benchmarkFamily(b *testing.B, family string) {
	printConfiguration(b)
	for _, definition := range catalogue(firstRunCommand) {
		if definition.identity().family == family {
			onEveryEngine(b, definition, func(b *testing.B, s subject) {
				reportSample(b, mustMeasure(b, s, b.N))
			})
		}
	}
}

// onEveryEngine runs a sub-benchmark for each engine. Package testing calls each
// of them several times, or not at all, so the subject is warmed on first use.
func onEveryEngine(b *testing.B, definition benchmark, run func(*testing.B, subject)) {
	for _, kind := range engines.All() {
		var s subject
		b.Run(definition.identity().caseName(kind.Name), func(sub *testing.B) {
			unpin, _ := pin()
			defer unpin()
			if s == nil {
				s = warmSubject(b, sub, definition, kind)
				sub.ResetTimer()
			}
			run(sub, s)
		})
	}
}

// warmSubject returns a subject that has run once and lives as long as owner.
func warmSubject(owner, tb testing.TB, definition benchmark, kind engines.Kind) subject {
	tb.Helper()
	s, err := definition.prepare(tb.Context(), kind)
	if err != nil {
		tb.Fatal(err)
	}
	owner.Cleanup(func() {
		if err := s.close(); err != nil {
			owner.Error(err)
		}
	})
	mustMeasure(tb, s, 1)
	return s
}

func mustMeasure(tb testing.TB, s subject, ops int) sample {
	tb.Helper()
	got, err := s.measure(tb.Context(), ops)
	if err != nil {
		tb.Fatal(err)
	}
	return got
}

func reportSample(b *testing.B, s sample) {
	for _, m := range s.metrics {
		b.ReportMetric(m.value, m.unit)
		if m.unit == "allocs/op" {
			b.ReportAllocs() // or package testing hides it
		}
	}
}

func (s sample) value(unit string) float64 {
	for _, m := range s.metrics {
		if m.unit == unit {
			return m.value
		}
	}
	panic("no metric in " + unit)
}

// plainEngine is for tests of the harness: it runs anywhere, and is warm after one run.
func plainEngine() engines.Kind {
	kind, _ := engines.Lookup("token")
	return kind
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
