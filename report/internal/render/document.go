// Package render writes an analysis in each format. It rounds and escapes, but
// works out nothing.
//
// Each section says once how it reads (headings, paragraphs and tables, for
// text, Markdown and HTML) and once what it holds (records, for CSV). A new section
// is a file with those two functions and an entry in sections. Sections pass
// names as they are: each format escapes everything that it writes.
package render

import (
	"encoding/json"
	"io"
	"slices"

	"github.com/beetlelab/beetle/report/internal/analysis"
)

// Format is one way to write a report.
type Format struct {
	Name  string
	Write func(io.Writer, *analysis.Report) error
	// WriteGate is nil for a format that cannot show a gate.
	WriteGate func(io.Writer, *analysis.Gate) error
}

// Formats lists the formats, the default first.
func Formats() []Format {
	return []Format{
		pageFormat("text", writeText, show), pageFormat("markdown", writeMarkdown, show),
		{"csv", writeCSV, writeGateCSV}, {"json", writeJSON[*analysis.Report], writeJSON[*analysis.Gate]},
		pageFormat("html", writeHTML, showAdviceFirst), {"svg", writeSVG, nil}, {"screen", writeScreen, nil},
	}
}

func pageFormat(name string, write func(io.Writer, func(page)) error, showReport func(page, *analysis.Report)) Format {
	return Format{
		name,
		func(w io.Writer, r *analysis.Report) error { return write(w, func(p page) { showReport(p, r) }) },
		func(w io.Writer, gate *analysis.Gate) error { return write(w, func(p page) { showGate(p, gate) }) },
	}
}

// A section is one part of the report on a group, between its answer and its advice.
type section struct {
	show    func(page, *analysis.Group)
	records func(emit func(record), g *analysis.Group)
}

var sections = []section{
	{showRanking, rankingRecords},
	{showFirstRanking, firstRankingRecords},
	{showClaims, claimRecords},
	{showPeers, peerRecords},
	{showDispatch, dispatchRecords},
	{showAnatomy, anatomyRecords},
	{showSweep, sweepRecords},
	{showDeploy, deployRecords},
	{showParallel, parallelRecords},
	{showPrograms, programRecords},
	{showFirstRuns, firstRunRecords},
	{showSetup, setupRecords},
}

// A page is a format for people.
type page interface {
	heading(level int, text string)
	paragraph(sentences ...string)
	// item is a paragraph that opens with a few words to stand out.
	item(lead, text string)
	table(t table)
	// gridColumns is how many columns of numbers fit beside a column of names.
	gridColumns() int
	// figures calls draw only on a page that can show charts.
	figures(draw func() []figure)
	// appendix holds figures for look-up, too many for a terminal.
	appendix(title string, show func())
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

func legend(r *analysis.Report) string {
	var paired, unpaired bool
	for _, g := range r.Groups {
		for _, row := range slices.Concat(g.Programs.Rows, g.FirstRun.Rows) {
			for _, cell := range row.Cells {
				if c := cell.Comparison; c != nil {
					paired, unpaired = paired || c.Paired, unpaired || !c.Paired
				}
			}
		}
	}
	test := testsUsed(paired, unpaired)
	if paired && !unpaired && slices.ContainsFunc(r.Groups, func(g *analysis.Group) bool { return len(g.Dispatch.Rows) > 0 }) {
		test += " A kernel's cost is a difference, so its p is from a test of ranks."
	}
	return "Lower is faster. ± is the farther end of the median's 95% confidence interval (±? with too few samples). " +
		"~ marks a difference that noise could explain. " + test + " Between equal engines, up to one p in twenty is below 0.05 by chance."
}

// testsUsed says where the ratios and p-values of times come from.
func testsUsed(paired, unpaired bool) string {
	const byRounds = "ratio of times is a mean of the ratios in each round or layout, not the ratio of the medians shown, and its p is from a paired test."
	switch {
	case !paired:
		return "p is from the Mann-Whitney U test."
	case !unpaired:
		return "A " + byRounds
	}
	return "Where 6 or more samples were taken by turns, a " + byRounds + " Any other p is from the Mann-Whitney U test."
}

// show ends with the advice, which is what a terminal leaves in view.
func show(p page, r *analysis.Report) {
	showGroups(p, r, func(*analysis.Group) {})
	p.paragraph(legend(r))
	for _, g := range r.Groups {
		title := "Advice"
		if r.Across != nil {
			title += " for " + g.Label + ": " + g.CPU()
		}
		showAdvice(p, title, g)
	}
}

// showAdviceFirst is the order for a page that is read from the top.
func showAdviceFirst(p page, r *analysis.Report) {
	showGroups(p, r, func(g *analysis.Group) { showAdvice(p, "Advice", g) })
	if r.Across == nil {
		p.heading(sectionLevel, "Engine by CPU")
		p.paragraph("These results come from one CPU, and another may rank the engines differently. " +
			"Give beetle report a file from each to see them side by side.")
	}
	showMethod(p, r)
}

func showGroups(p page, r *analysis.Report, afterAnswer func(*analysis.Group)) {
	if r.Across != nil {
		showAcross(p, r)
		showWarnings(p, r.Warnings)
	}
	for _, g := range r.Groups {
		if r.Across != nil {
			p.heading(groupLevel, g.Label+": "+g.CPU())
		}
		p.paragraph(g.Answer...)
		showWarnings(p, g.Warnings)
		if r.Across == nil {
			showWarnings(p, r.Warnings)
		}
		afterAnswer(g)
		for _, s := range sections {
			s.show(p, g)
		}
	}
}

func showWarnings(p page, warnings []string) {
	for _, warning := range warnings {
		p.item("Warning:", warning+".")
	}
}

func writeJSON[Model any](w io.Writer, model Model) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(model)
}
