package report_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report"
)

func gate(format string, percent float64, before, after synthetic) (string, error) {
	var out strings.Builder
	err := report.Gate(&out, report.Options{Format: format}, percent,
		report.Input{Name: "old", Results: strings.NewReader(before.String())},
		report.Input{Name: "new", Results: strings.NewReader(after.String())})
	return out.String(), err
}

func tokenTimes(factor float64) []engine {
	return append(fourEngines[:3:3], engine{"token", fourEngines[3].time * factor})
}

func TestGate(t *testing.T) {
	for _, c := range []struct {
		after synthetic
		want  error
		says  string
	}{
		{synthetic{}, nil, "Pass: no significant slowdown over 5% in 12 comparisons"},
		{synthetic{engines: tokenTimes(0.5)}, nil, "Pass"},
		{synthetic{engines: tokenTimes(1.02)}, nil, "Pass"},
		{synthetic{engines: tokenTimes(1.1)}, report.ErrRegression, "token on fib (+"},
		{synthetic{config: "go-version: go1.27\n"}, nil, "go-version (go1.26, then go1.27)"},
		{synthetic{config: "forth-image: b\n", engines: tokenTimes(1.1)}, report.ErrRegression, "forth-image (aaaa, then b)"},
		{synthetic{config: "cpu: Two\n"}, report.ErrInconclusive, "cpu (Synthetic One, then Two)"},
		{synthetic{config: "host: box\n"}, report.ErrInconclusive, "host (not recorded, then box)"},
		{synthetic{config: "workload-fib: 2\n"}, report.ErrInconclusive, "version differs for fib"},
		{synthetic{count: 3}, report.ErrInconclusive, "too few samples"},
		{synthetic{engines: fourEngines[:3]}, report.ErrInconclusive, "lack token on fib"},
		{synthetic{workloads: []string{"other"}}, report.ErrInconclusive, "in common"},
	} {
		c.after.seed = 1
		for _, format := range []string{"text", "markdown", "csv", "json", "html"} {
			out, err := gate(format, 5, synthetic{}, c.after)
			if !errors.Is(err, c.want) {
				t.Errorf("%s: error %v, want %v", c.says, err, c.want)
			}
			mustSay(t, out, c.says)
		}
	}
}

// Six samples a side cannot reach the level that 40 comparisons demand.
func TestGateThatCouldNotFailDoesNotPass(t *testing.T) {
	names, _ := numbered("w", 10)
	out, err := gate("text", 5, synthetic{count: 6, workloads: names}, synthetic{count: 6, workloads: names, engines: tokenTimes(2)})
	if !errors.Is(err, report.ErrInconclusive) {
		t.Errorf("error %v", err)
	}
	mustSay(t, out, "each side needs 7 samples")
}

// Unadjusted, 12 comparisons would fail about one run in four.
func TestGateRarelyCriesWolf(t *testing.T) {
	alarms := 0
	for seed := range uint64(100) {
		if _, err := gate("json", 0, synthetic{seed: 2 * seed}, synthetic{seed: 2*seed + 1}); err != nil {
			alarms++
		}
	}
	if alarms > 5 {
		t.Errorf("%d false alarms in 100", alarms)
	}
}
