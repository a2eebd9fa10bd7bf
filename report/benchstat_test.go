package report_test

import (
	"cmp"
	"fmt"
	"go/build"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report/internal/analysis"
)

func findBenchstat(t *testing.T) string {
	t.Helper()
	installed := cmp.Or(os.Getenv("GOBIN"), filepath.Join(build.Default.GOPATH, "bin"))
	for _, name := range []string{"benchstat", filepath.Join(installed, "benchstat")} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("benchstat is missing: go install golang.org/x/perf/cmd/benchstat at the version in go.mod")
	return ""
}

func TestAgreesWithBenchstat(t *testing.T) {
	benchstat := findBenchstat(t)
	// Close engines give p-values of every size; the counts cross the limits of the exact methods.
	engines := []engine{{"switch", 1}, {"a", 1}, {"b", 1.01}, {"c", 1.02}, {"d", 1.5}}
	for _, count := range []int{3, 6, 10, 11, 31, 60} {
		results := synthetic{engines: engines, count: count, suffix: "-2"}.String()
		g := analyse(t, results).Groups[0]
		for _, c := range []struct {
			table       analysis.Table
			filter, row string
		}{
			{g.Programs, ".name:Program .unit:ns/op", "/workload"},
			{g.Dispatch, ".name:Dispatch .unit:ns/dispatch", "/kernel"},
		} {
			cmd := exec.Command(benchstat, "-format", "csv", "-filter", c.filter, "-row", c.row, "-col", "/engine@(switch a b c d)", "-")
			cmd.Stdin = strings.NewReader(results)
			out, err := cmd.Output()
			if err != nil {
				t.Fatal(err)
			}
			theirs := map[string][]string{}
			for _, record := range parseCSV(t, string(out)) {
				theirs[record[0]] = record[1:]
			}
			for _, row := range c.table.Rows {
				if len(theirs[row.Name]) != 4*len(engines)-2 {
					t.Fatalf("benchstat has no full row for %s:\n%s", row.Name, out)
				}
				compareRow(t, row, engines, theirs[row.Name])
			}
		}
	}
}

// compareRow checks a row against benchstat's fields: for each engine a median
// and an interval, then for all but the baseline a change and a p-value.
func compareRow(t *testing.T, row analysis.Row, engines []engine, fields []string) {
	t.Helper()
	for _, e := range engines {
		cell := row.Cell(e.name)
		m := cell.Median
		if seconds, err := strconv.ParseFloat(fields[0], 64); err != nil || math.Abs(seconds*1e9/m.Value-1) > 1e-9 {
			t.Errorf("%s on %s: median %v ns, benchstat has %s s", e.name, row.Name, m.Value, fields[0])
		}
		ours := []string{"∞"}
		if m.Interval != nil {
			ours[0] = fmt.Sprintf("%.0f%%", 100*max(m.Interval.High/m.Value-1, 1-m.Interval.Low/m.Value))
		}
		if c := cell.Comparison; c != nil {
			change := "~"
			if c.Significant {
				change = fmt.Sprintf("%+.2f%%", 100*(*c.Ratio-1))
			}
			p := fmt.Sprintf("p=%.3f ", c.P)
			if c.P == 0 {
				p = "" // benchstat leaves out a p that underflows
			}
			ours = append(ours, change, fmt.Sprintf("%sn=%d", p, m.Samples))
		}
		if got, want := fmt.Sprint(ours), fmt.Sprint(fields[1:1+len(ours)]); got != want {
			t.Errorf("%s on %s: %s, benchstat has %s", e.name, row.Name, got, want)
		}
		fields = fields[1+len(ours):]
	}
}
