// Package render writes an analysis in each format. It rounds and escapes, but
// works out nothing.
//
// Each section says once how it reads (headings, paragraphs and tables, for
// text and Markdown) and once what it holds (records, for CSV). A new section
// is a file with those two functions and an entry in sections. Sections pass
// names as they are: each format escapes everything that it writes.
package render

import (
	"encoding/json"
	"io"

	"github.com/beetlelab/beetle/report/internal/analysis"
)

// Format is one way to write a report.
type Format struct {
	Name  string
	Write func(io.Writer, *analysis.Report) error
}

// Formats lists the formats, the default first.
var Formats = []Format{{"text", writeText}, {"markdown", writeMarkdown}, {"csv", writeCSV}, {"json", writeJSON}}

// A section is one part of the report on a group.
type section struct {
	show    func(page, *analysis.Group)
	records func(emit func(record), g *analysis.Group)
}

var sections = []section{
	{showAnswer, answerRecords},
	{showRanking, rankingRecords},
	{showDispatch, dispatchRecords},
	{showPrograms, programRecords},
	{showSetup, setupRecords},
}

// A page is a format for people.
type page interface {
	heading(level int, text string)
	paragraph(sentences ...string)
	table(t table)
}

// A table has a header, and rows of the same length.
type table struct {
	header []string
	rows   [][]string
	labels int // leading columns that hold names; the rest hold numbers
}

const (
	groupLevel   = 1
	sectionLevel = 2
)

func show(p page, r *analysis.Report) {
	if r.Across != nil {
		showAcross(p, r)
		showWarnings(p, r.Warnings)
	}
	for _, g := range r.Groups {
		if r.Across != nil {
			p.heading(groupLevel, g.Label+": "+g.CPU())
		}
		for i, s := range sections {
			s.show(p, g)
			if i == 0 && r.Across == nil {
				showWarnings(p, r.Warnings)
			}
		}
	}
	p.paragraph("Lower is faster. ± is the farther end of the median's 95% confidence interval (±? with too few samples). " +
		"~ marks a difference that noise could explain. p is from the Mann-Whitney U test: " +
		"between equal engines, up to one p in twenty is below 0.05 by chance.")
}

func showWarnings(p page, warnings []string) {
	for _, warning := range warnings {
		p.paragraph("Warning: " + warning + ".")
	}
}

func writeJSON(w io.Writer, r *analysis.Report) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
