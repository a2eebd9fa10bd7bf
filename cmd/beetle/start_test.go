package main

import (
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// BenchmarkStartAgainstGforth starts a program that does nothing and "gforth -e bye" by turns,
// and reports the median ratio of their times. The targets are at most 1.5 for "beetle run",
// and under 1 for a Go module from "beetle build".
func BenchmarkStartAgainstGforth(b *testing.B) {
	gforth, err := exec.LookPath("gforth")
	if err != nil {
		b.Skip(err)
	}
	prepare := func(program string, args ...string) {
		cmd := exec.CommandContext(b.Context(), program, args...)
		cmd.Env = append(cmd.Environ(), "CGO_ENABLED=0", "GOWORK=off")
		if out, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%s: %v: %s", cmd, err, out)
		}
	}
	dir := b.TempDir()
	beetle, copied, built := filepath.Join(dir, "beetle.exe"), filepath.Join(dir, "copy.exe"), filepath.Join(dir, "module.exe")
	// This test's own executable would also initialise the libraries of the tests.
	prepare("go", "build", "-o", beetle, ".")
	prepare(beetle, "build", "-e", ": main ;", "-o", copied)
	prepare(beetle, "build", "-e", ": main ;", "--go", filepath.Join(dir, "module"))
	prepare("go", "build", "-C", filepath.Join(dir, "module"), "-o", built)

	for _, ours := range []struct {
		name    string
		command []string
	}{{"run", []string{beetle, "run", "-e", "bye"}}, {"copy", []string{copied}}, {"module", []string{built}}} {
		b.Run("program="+ours.name, func(b *testing.B) {
			var our, their, ratios []float64
			for b.Loop() {
				x, y := millisecondsOf(b, ours.command...), millisecondsOf(b, gforth, "-e", "bye")
				our, their, ratios = append(our, x), append(their, y), append(ratios, x/y)
			}
			b.ReportMetric(0, "ns/op")
			for unit, values := range map[string][]float64{"ms": our, "gforth-ms": their, "x-gforth": ratios} {
				slices.Sort(values)
				b.ReportMetric(values[len(values)/2], unit)
			}
		})
	}
}

func millisecondsOf(b *testing.B, command ...string) float64 {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), command[0], command[1:]...)
	start := time.Now()
	if err := cmd.Run(); err != nil {
		b.Fatalf("%s: %v", cmd, err)
	}
	return time.Since(start).Seconds() * 1000
}
