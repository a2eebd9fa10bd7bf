package bench

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/beetlelab/beetle/engines"
)

// BenchmarkFirstRunsAgainstGforth times whole processes, of beetle run with
// every address checked and of gforth-fast, by turns. Each loads a program and
// calls main once, or 100 times, which is about 2,000 million cycles. The unit
// x-gforth-fast is the median ratio of their times. Nothing is pinned.
//
// Tune on set=training, and judge by set=applications.
func BenchmarkFirstRunsAgainstGforth(b *testing.B) {
	needCommand(b, "gforth-fast")
	beetle := filepath.Join(b.TempDir(), "beetle.exe")
	if out, err := exec.CommandContext(b.Context(), "go", "build", "-o", beetle, "../cmd/beetle").CombinedOutput(); err != nil {
		b.Fatalf("go build: %v\n%s", err, out)
	}
	for _, w := range applications {
		compareProcesses(b, beetle, "applications", filepath.Join("workloads", w.name+".fs"), w)
	}
	for _, w := range trainingPrograms {
		compareProcesses(b, beetle, "training", trainingPath(w), w)
	}
}

func compareProcesses(b *testing.B, beetle, set, path string, w workload) {
	contenders := []string{"native", "register", "token-fused", "stc-inline"}
	for _, mains := range []int{1, 100} {
		code := fmt.Sprintf(":noname 0 %d 0 do drop main loop . ; execute bye", mains)
		for _, kind := range engines.All() {
			if !slices.Contains(contenders, kind.Name) {
				continue
			}
			b.Run(fmt.Sprintf("set=%s/mains=%d/workload=%s/engine=%s", set, mains, w.name, kind.Name), func(b *testing.B) {
				var ours, theirs, ratios []float64
				for b.Loop() {
					our := timeProcess(b, w.result, beetle, "run", "--engine", kind.Name, path, "-e", code)
					their := timeProcess(b, w.result, "gforth-fast", path, "-e", code)
					ours, theirs, ratios = append(ours, our), append(theirs, their), append(ratios, our/their)
				}
				b.ReportMetric(median(ours), "ns/op")
				b.ReportMetric(median(theirs), "gforth-fast-ns/op")
				b.ReportMetric(median(ratios), "x-gforth-fast")
			})
		}
	}
}

// timeProcess returns the nanoseconds that a process takes to print result and end.
func timeProcess(b *testing.B, result int32, name string, args ...string) float64 {
	start := now()
	out, err := exec.CommandContext(b.Context(), name, args...).Output()
	took := now() - start
	if want := fmt.Sprint(result, " "); err != nil || string(out) != want {
		b.Fatalf("%s printed %q (error %v), want %q", name, out, err, want)
	}
	return float64(took)
}
