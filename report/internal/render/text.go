package render

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

const (
	pageWidth = 100
	columnGap = "  "
	// rowsPerTable bounds the memory that tablewriter holds at once.
	rowsPerTable = 1000
)

// A textPage is the report for a terminal. No line is wider than pageWidth.
type textPage struct {
	out          bytes.Buffer
	afterHeading bool
	// One writer draws every table, because making one costs more than using it.
	writer *tablewriter.Table
	drawn  strings.Builder
	err    error
}

func writeText(w io.Writer, show func(page)) error {
	var p textPage
	p.writer = tablewriter.NewTable(&p.drawn,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbolCustom("plain").WithRow("-").WithColumn(columnGap).WithCenter(columnGap),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.On}},
		})),
		tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithHeaderAlignment(tw.AlignLeft),
		tablewriter.WithPadding(tw.PaddingNone),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
	)
	show(&p)
	if p.err != nil {
		return p.err
	}
	_, err := p.out.WriteTo(w)
	return err
}

func (p *textPage) startBlock() {
	if p.out.Len() > 0 && !p.afterHeading {
		p.out.WriteByte('\n')
	}
	p.afterHeading = false
}

func (p *textPage) heading(level int, text string) {
	if level == groupLevel {
		text = "== " + text + " =="
	}
	p.paragraph(text)
	p.afterHeading = level == sectionLevel
}

func (p *textPage) paragraph(sentences ...string) {
	p.startBlock()
	for _, sentence := range sentences {
		for _, line := range wrap(phrase.Printable(sentence), pageWidth) {
			p.out.WriteString(line + "\n")
		}
	}
}

func (p *textPage) item(lead, text string) { p.paragraph(lead + " " + text) }

func (*textPage) figures(func() []figure) {}

func (*textPage) appendix(string, func()) {}

func (p *textPage) table(t table) {
	for rows := range slices.Chunk(t.rows, rowsPerTable) {
		p.startBlock()
		cells := fit(append([][]string{t.header}, rows...), t.labels)
		p.drawn.Reset()
		p.writer.Reset()
		p.writer.Header(cells[0])
		p.err = errors.Join(p.err, p.writer.Bulk(cells[1:]), p.writer.Render())
		for line := range strings.Lines(p.drawn.String()) {
			p.out.WriteString(strings.TrimRight(line, " \n") + "\n")
		}
	}
}

// fit makes cells printable, and folds the widest columns until the table fits
// the page. Names are folded rather than cut, so that they stay distinct.
// It also aligns the numbers, which a reused tablewriter sets to the left.
func fit(rows [][]string, labels int) [][]string {
	widths := make([]int, len(rows[0]))
	fitted := make([][]string, len(rows))
	for r, row := range rows {
		fitted[r] = make([]string, len(row))
		for i, cell := range row {
			fitted[r][i] = phrase.Printable(cell)
			widths[i] = min(max(widths[i], twwidth.Width(fitted[r][i])), pageWidth)
		}
	}
	total := len(columnGap) * (len(widths) - 1)
	for _, width := range widths {
		total += width
	}
	for ; total > pageWidth; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	for _, row := range fitted {
		for i, cell := range row {
			lines := wrap(cell, widths[i])
			for j, line := range lines {
				if i >= labels {
					lines[j] = strings.Repeat(" ", max(0, widths[i]-twwidth.Width(line))) + line
				}
			}
			row[i] = strings.Join(lines, "\n")
		}
	}
	return fitted
}

// wrap breaks text into lines, at spaces where it can.
func wrap(text string, width int) []string {
	if twwidth.Width(text) <= width {
		return []string{text}
	}
	var lines []string
	for text != "" {
		end, next, used := len(text), len(text), 0
		space := 0
		for i, r := range text {
			if r == ' ' {
				space = i
			}
			if used += twwidth.Width(string(r)); used > width && i > 0 {
				end, next = i, i
				if space > 0 {
					end, next = space, space+1
				}
				break
			}
		}
		lines, text = append(lines, text[:end]), text[next:]
	}
	return lines
}
