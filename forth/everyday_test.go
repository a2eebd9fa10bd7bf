package forth_test

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
)

// BenchmarkEveryday runs each kind of work on a fresh engine and on gforth-fast
// by turns. The unit x-gforth-fast is the median ratio of their times.
func BenchmarkEveryday(b *testing.B) {
	if _, err := exec.LookPath("gforth-fast"); err != nil {
		b.Skip("gforth-fast is not installed")
	}
	source, err := filepath.Abs("testdata/everyday.fs")
	b.Chdir(b.TempDir())
	lines := strings.Repeat("a short line\nand a rather longer line of ordinary text, as in a log\n", 500_000)
	if err := errors.Join(err, os.WriteFile("lines.txt", []byte(lines), 0o600)); err != nil {
		b.Fatal(err)
	}
	const words = `move-16 move-256 move-4096 fill-16 fill-256 fill-4096 compare-16 compare-1000 search-1000
		products quotients scalings sums catch-shallow catch-deep throw-shallow throw-deep
		print-text print-chars print-numbers write-lines read-lines heap-pairs heap-churn`
	for word := range strings.FieldsSeq(words) {
		for _, kind := range engines.All() {
			b.Run("work="+word+"/engine="+kind.Name, func(b *testing.B) {
				var ours, ratios []float64
				for b.Loop() {
					took := float64(timeWord(b, kind, source, word))
					ours = append(ours, took)
					ratios = append(ratios, took/float64(timeGforth(b, source, word)-timeGforth(b, source, "")))
				}
				slices.Sort(ours)
				slices.Sort(ratios)
				b.ReportMetric(ours[len(ours)/2], "ns/op")
				b.ReportMetric(ratios[len(ratios)/2], "x-gforth-fast")
			})
		}
	}
}

// timeWord sends the output where Gforth's goes, through a buffer as beetle run does.
func timeWord(b *testing.B, kind engines.Kind, source, word string) time.Duration {
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		b.Fatal(err)
	}
	defer null.Close()
	system, err := forth.New(machine.Config{Files: machine.HostFiles(), Output: bufio.NewWriter(null)}, kind.New)
	if err != nil {
		b.Fatal(err)
	}
	loaded := system.Include(b.Context(), source)
	start := time.Now()
	err = system.Evaluate(b.Context(), "work", word)
	took := time.Since(start)
	if err := errors.Join(loaded, err, system.Close()); err != nil {
		b.Fatal(err)
	}
	return took
}

func timeGforth(b *testing.B, source, code string) time.Duration {
	start := time.Now()
	if err := exec.CommandContext(b.Context(), "gforth-fast", source, "-e", code+" bye").Run(); err != nil {
		b.Fatalf("gforth-fast: %v", err)
	}
	return time.Since(start)
}
