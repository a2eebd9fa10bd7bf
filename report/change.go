package report

import (
	"errors"
	"io"
	"math"
	"regexp"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/render"
)

// Change says briefly, as text, how each engine's time changed between two
// commits. The results are those of "beetle bench --against": the old and then
// the new, each under its commit line. If failOver is not nil, it is a
// percentage, and the errors are those of [Gate].
func Change(w io.Writer, results io.Reader, failOver *float64) error {
	percent := math.Inf(1)
	if failOver != nil {
		percent = *failOver
		if err := checkThreshold(percent); err != nil {
			return err
		}
	}
	text, err := io.ReadAll(results)
	if err != nil {
		return err
	}
	commitLine := regexp.MustCompile(`(?m)^commit: +(\S.*)\n`)
	commits, blocks := commitLine.FindAllStringSubmatch(string(text), -1), commitLine.Split(string(text), -1)
	if len(commits) != 2 {
		return errors.New("a comparison needs the results of two commits")
	}
	var sides [2]*analysis.Report
	var names [2]string
	for i := range sides {
		names[i] = strings.TrimSpace(commits[i][1])
		if sides[i], err = analyse(Options{}, Input{Name: names[i], Results: strings.NewReader(blocks[i+1])}); err != nil {
			return err
		}
	}
	gate := analysis.NewGate(sides[0], sides[1], percent)
	if err := render.WriteEffect(w, analysis.NewEffect(names, sides, gate)); err != nil || failOver == nil {
		return err
	}
	return gateError(gate)
}
