package render

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

// A markdownPage is the report in GitHub's Markdown.
type markdownPage struct{ out bytes.Buffer }

func writeMarkdown(w io.Writer, r *analysis.Report) error {
	var p markdownPage
	show(&p, r)
	_, err := w.Write(bytes.TrimSuffix(p.out.Bytes(), []byte("\n")))
	return err
}

func (p *markdownPage) heading(level int, text string) {
	p.out.WriteString(strings.Repeat("#", level+1) + " " + escapeMarkdown(text) + "\n\n")
}

func (p *markdownPage) paragraph(sentences ...string) {
	// Sections begin each line with their own words, so no name can open a list or a quotation.
	for _, sentence := range sentences {
		p.out.WriteString(escapeMarkdown(sentence) + "\n")
	}
	p.out.WriteByte('\n')
}

func (p *markdownPage) table(t table) {
	rule := slices.Concat(slices.Repeat([]string{":--"}, t.labels), slices.Repeat([]string{"--:"}, len(t.header)-t.labels))
	for _, row := range slices.Concat([][]string{t.header, rule}, t.rows) {
		for _, cell := range row {
			p.out.WriteString("| " + escapeMarkdown(cell) + " ")
		}
		p.out.WriteString("|\n")
	}
	p.out.WriteByte('\n')
}

var (
	markup   = regexp.MustCompile("[\\\\`*_\\[\\]<>|&~#$@]")
	autolink = strings.NewReplacer("://", `\://`, "www.", `www\.`)
)

func escapeMarkdown(text string) string {
	return autolink.Replace(markup.ReplaceAllString(phrase.Printable(text), `\$0`))
}
