package report_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/report"
)

func change(before, after synthetic, failOver *float64) (string, error) {
	const paired = "sampling: paired\nturns: one\n"
	before.config, after.config, after.seed = paired, paired, 1
	var out strings.Builder
	err := report.Change(&out, strings.NewReader("commit: abc\n"+before.String()+"commit:\ncommit: working tree on abc\n"+after.String()), failOver)
	return out.String(), err
}

func TestChangeSaysFasterAsWellAsSlower(t *testing.T) {
	after := synthetic{engines: []engine{{"switch", 1}, {"table", 1.7 * 1.2}, {"closure", 1.2}, {"token", 0.7 * 0.85}}}
	text, err := change(synthetic{}, after, nil)
	if err != nil || strings.Contains(text, "Fail") || strings.Contains(text, "Pass") {
		t.Errorf("without a threshold there is no verdict, but error %v in:\n%s", err, text)
	}
	mustSay(t, text, "from abc to working tree on abc", "Faster in these builds: token (1", "Slower in these builds: table (",
		"switch ~", "closure ~", "may be code placement in these builds", "sieve")
	if strings.Contains(text, "Warning") {
		t.Errorf("nothing here needs a warning:\n%s", text)
	}
	if text, err = change(synthetic{}, after, new(5.0)); !errors.Is(err, report.ErrRegression) {
		t.Errorf("over 5%%: error %v in:\n%s", err, text)
	}
	if text, err = change(synthetic{}, after, new(30.0)); err != nil {
		t.Errorf("under 30%%: error %v in:\n%s", err, text)
	}
}

func TestChangeClaimsNothingWithoutEvidence(t *testing.T) {
	text, _ := change(synthetic{}, synthetic{}, nil)
	mustSay(t, text, "No engine is faster or slower")
	text, _ = change(synthetic{count: 1000, engines: []engine{{"switch", 1}}}, synthetic{count: 1000, engines: []engine{{"switch", 0.995}}}, nil)
	mustSay(t, text, "No engine is faster or slower", "switch ~-0.")
	text, err := change(synthetic{count: 2}, synthetic{count: 2}, new(5.0))
	mustSay(t, text, "too little to tell")
	if !errors.Is(err, report.ErrInconclusive) {
		t.Errorf("two rounds: error %v", err)
	}
	if err := report.Change(new(strings.Builder), strings.NewReader("commit: abc\n"+synthetic{}.String()), nil); err == nil {
		t.Error("one side alone was compared")
	}
}
