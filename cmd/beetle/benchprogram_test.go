package main

import (
	"bytes"
	"os/exec"
	"slices"
	"testing"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/beetlelab/beetle/bench"
)

// BenchmarkFirstRunAgainstProcess checks the FirstRun family against what it
// stands for. Each engine's time over the first engine's is taken by turns from
// "beetle bench" and from "beetle run". The unit x-process is the one ratio over
// the other, and should be from 0.8 to 1.25.
func BenchmarkFirstRunAgainstProcess(b *testing.B) {
	kinds := bench.DefaultEngines()
	for _, c := range []struct{ name, file, code string }{
		{"short", "fib", "10 fib drop"},
		{"application", "chess", "main drop"},
		{"long", "lisp", "main main main main main main main main"},
	} {
		program := []string{"../../bench/workloads/" + c.file + ".fs", "-e", c.code}
		for _, kind := range kinds[1:] {
			b.Run("program="+c.name+"/engine="+kind.Name, func(b *testing.B) {
				var reported, actual []float64
				for b.Loop() {
					times := firstRunTimes(b, program, kinds[0].Name+","+kind.Name)
					reported = append(reported, times[1]/times[0])
					actual = append(actual, processTime(b, program, kind.Name)/processTime(b, program, kinds[0].Name))
				}
				slices.Sort(reported)
				slices.Sort(actual)
				middle := len(actual) / 2
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(reported[middle], "first-run-ratio")
				b.ReportMetric(actual[middle], "process-ratio")
				b.ReportMetric(reported[middle]/actual[middle], "x-process")
			})
		}
	}
}

func firstRunTimes(b *testing.B, program []string, engineNames string) (times []float64) {
	out := mustRunBeetle(b, append([]string{"bench", "--count=1", "-o", "-", "--engines", engineNames}, program...))
	for reader := benchfmt.NewReader(bytes.NewReader(out), "results"); reader.Scan(); {
		if result, ok := reader.Result().(*benchfmt.Result); ok && string(result.Name.Base()) == "FirstRun" {
			times = append(times, result.Values[0].Value)
		}
	}
	return times
}

func processTime(b *testing.B, program []string, engine string) float64 {
	start := time.Now()
	mustRunBeetle(b, append([]string{"run", "--engine", engine}, program...))
	return time.Since(start).Seconds()
}

func mustRunBeetle(b *testing.B, args []string) []byte {
	out, err := exec.CommandContext(b.Context(), "beetle", args...).Output()
	if err != nil {
		b.Fatalf("beetle %q: %v", args, err)
	}
	return out
}
