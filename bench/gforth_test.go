package bench

import (
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/internal/gforth"
)

// gforthPrograms returns the benchmarks that come with Gforth, by path.
func gforthPrograms(tb testing.TB) []string {
	dir, err := gforth.Dir()
	if err != nil {
		tb.Skip(err)
	}
	var paths []string
	for _, name := range []string{"siev.fs", "bubble.fs", "matrix.fs", "fib.fs"} {
		paths = append(paths, filepath.Join(dir, name))
	}
	return paths
}

func needCommand(tb testing.TB, name string) {
	if _, err := exec.LookPath(name); err != nil {
		tb.Skipf("%s is not installed", name)
	}
}

// BenchmarkGforthPrograms runs Gforth's own benchmarks on each engine and on
// gforth-fast by turns. The unit x-gforth-fast is the median ratio of their
// times, and benchstat's geomean of it is the engine's overall figure.
func BenchmarkGforthPrograms(b *testing.B) {
	needCommand(b, "gforth-fast")
	printConfiguration(b)
	for _, path := range gforthPrograms(b) {
		onEveryEngine(b, mustRead(b, path), func(b *testing.B, s subject) {
			var ours, theirs, ratios []float64
			for i := range b.N {
				ours = append(ours, mustMeasure(b, s, 1).value("ns/op"))
				theirs = append(theirs, float64(timeGforth(b, path, "main bye")-timeGforth(b, path, "bye")))
				ratios = append(ratios, ours[i]/theirs[i])
			}
			b.ReportMetric(median(ours), "ns/op")
			b.ReportMetric(median(theirs), "gforth-fast-ns/op")
			b.ReportMetric(median(ratios), "x-gforth-fast")
		})
	}
}

func timeGforth(b *testing.B, path, code string) time.Duration {
	start := now()
	if out, err := exec.CommandContext(b.Context(), "gforth-fast", path, "-e", code).CombinedOutput(); err != nil {
		b.Fatalf("gforth-fast: %v\n%s", err, out)
	}
	return now() - start
}

func TestGforthProgramsCanBeMeasured(t *testing.T) {
	for _, path := range gforthPrograms(t) {
		p := mustRead(t, path)
		warmSubject(t, t, p, plainEngine())
		// Loading any of them takes far fewer cycles, so this is main.
		if cycles := p.referee.first.cycles; cycles < 10e6 {
			t.Errorf("%s ran for only %d cycles", path, cycles)
		}
	}
}

func TestWorkloadsOnGforth(t *testing.T) {
	for _, w := range workloads {
		checkOnGforth(t, filepath.Join("workloads", w.name+".fs"), w.result)
	}
}

func checkOnGforth(t *testing.T, path string, result int32) {
	needCommand(t, "gforth")
	out, err := exec.CommandContext(t.Context(), "gforth", path, "-e", "main . main . depth . bye").Output()
	want := strings.Repeat(strconv.Itoa(int(result))+" ", 2) + "0 "
	if err != nil || string(out) != want {
		t.Errorf("%s printed %q (error %v), want %q", path, out, err, want)
	}
}
