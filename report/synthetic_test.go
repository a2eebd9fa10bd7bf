package report_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report"
	"github.com/beetlelab/beetle/report/internal/analysis"
)

// Every figure in these tests is synthetic: drawn from a seeded generator or
// made up by hand. None was measured.

type engine struct {
	name string
	time float64 // against 1 for an engine like switch
}

var fourEngines = []engine{{"switch", 1}, {"table", 1.7}, {"closure", 1.2}, {"token", 0.7}}

// synthetic describes a made-up run. Fields left zero take small defaults.
type synthetic struct {
	config    string // overrides the default header
	engines   []engine
	workloads []string
	count     int
	seed      uint64
	suffix    string
	skip      func(workload, engine string) bool
}

func (s synthetic) String() string {
	if s.engines == nil {
		s.engines = fourEngines
	}
	if s.workloads == nil {
		s.workloads = []string{"fib", "sieve", "sort"}
	}
	if s.count == 0 {
		s.count = 10
	}
	random := rand.New(rand.NewPCG(s.seed, 1))
	noise := func() float64 { return math.Exp(0.02 * random.NormFloat64()) }
	var b strings.Builder
	b.WriteString("goos: linux\ngoarch: amd64\ncpu: Synthetic One\ncpu-cores: 2\ngo-version: go1.26\n" +
		"beetle-format: 1\nchecked: true\nforth-image: aaaa\nworkload-fib: 1111\n" + s.config)
	for range s.count {
		for _, e := range s.engines {
			for i, w := range s.workloads {
				if s.skip == nil || !s.skip(w, e.name) {
					cost := e.time * noise()
					fmt.Fprintf(&b, "BenchmarkProgram/workload=%s/engine=%s%s \t1\t%.0f ns/op\t%.4g ns/instr\t0 ref-%%\t0 B/op\t0 allocs/op\n",
						w, e.name, s.suffix, cost*1e6*math.Pow(10, float64(i%3)), cost)
				}
			}
			fmt.Fprintf(&b, "BenchmarkDispatch/kernel=mixed/engine=%s%s \t1\t1000 ns/op\t1 ns/instr\t%.3g ns/dispatch\n",
				e.name, s.suffix, e.time/2*noise())
		}
	}
	return b.String()
}

func write(options report.Options, files ...string) (string, error) {
	var inputs []report.Input
	for i, file := range files {
		inputs = append(inputs, report.Input{Name: fmt.Sprint("file", i+1), Results: strings.NewReader(file)})
	}
	var out strings.Builder
	err := report.Write(&out, options, inputs...)
	return out.String(), err
}

func render(t *testing.T, format string, files ...string) string {
	t.Helper()
	out, err := write(report.Options{Format: format}, files...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func analyse(t *testing.T, files ...string) *analysis.Report {
	t.Helper()
	var model analysis.Report
	if err := json.Unmarshal([]byte(render(t, "json", files...)), &model); err != nil {
		t.Fatal(err)
	}
	return &model
}

// mustSay checks for phrases, however the text is wrapped or padded.
func mustSay(t *testing.T, text string, phrases ...string) {
	t.Helper()
	flat := strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if !strings.Contains(flat, phrase) {
			t.Errorf("missing %q in:\n%s", phrase, text)
		}
	}
}
