package render

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"sync"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// A record is one row of the CSV format: one number with its uncertainty, or one text.
type record struct {
	section, name, engine, unit string
	rank, samples               int
	estimate                    *stats.Estimate
	comparison                  *stats.Comparison
	text                        string
}

var csvHeader = []string{
	"group", "cpu", "baseline", "section", "name", "engine", "unit",
	"rank", "samples", "value", "low", "high", "ratio", "p", "text",
}

func writeCSV(w io.Writer, r *analysis.Report) error {
	out := csv.NewWriter(w)
	// The writer keeps its first error for the end.
	_ = out.Write(csvHeader)
	emitter := func(g *analysis.Group) func(record) {
		label, cpu, baseline := g.Label, inert(g.Setup.CPU), inert(g.Baseline)
		return func(rec record) { _ = out.Write(append([]string{label, cpu, baseline}, rec.fields()...)) }
	}
	overall := emitter(&analysis.Group{})
	if r.Across != nil {
		acrossRecords(overall, r.Across)
	}
	emitTexts(overall, "warning", r.Warnings)
	for _, g := range r.Groups {
		emit := emitter(g)
		answerRecords(emit, g)
		for _, s := range sections {
			s.records(emit, g)
		}
		adviceRecords(emit, g)
	}
	out.Flush()
	return out.Error()
}

// number is a record's estimate for a figure that has no interval.
func number(x float64) *stats.Estimate { return &stats.Estimate{Value: x} }

func emitTexts(emit func(record), section string, texts []string) {
	for _, text := range texts {
		emit(record{section: section, text: text})
	}
}

func (r record) fields() []string {
	var value, low, high, ratio, p string
	if e := r.estimate; e != nil {
		value = exact(e.Value)
		if e.Interval != nil {
			low, high = exact(e.Interval.Low), exact(e.Interval.High)
		}
	}
	if c := r.comparison; c != nil {
		p = exact(c.P)
		if c.Ratio != nil {
			ratio = exact(*c.Ratio)
		}
	}
	return []string{
		r.section, inert(r.name), inert(r.engine), inert(r.unit),
		count(r.rank), count(r.samples), value, low, high, ratio, p, inert(r.text),
	}
}

func exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func count(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// formula matches where a spreadsheet would start one. Some split cells at semicolons.
var formula = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(^|;)([\pZ"]*[-+=@])`) })

// inert keeps text from being run as a formula, with the apostrophe that spreadsheets take as "text".
func inert(text string) string { return formula().ReplaceAllString(phrase.Printable(text), "$1'$2") }
