package render

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

// A markdownPage is the report in GitHub's Markdown.
type markdownPage struct{ out bytes.Buffer }

func writeMarkdown(w io.Writer, show func(page)) error {
	var p markdownPage
	show(&p)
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

func (p *markdownPage) item(lead, text string) {
	p.out.WriteString("**" + escapeMarkdown(lead) + "** " + escapeMarkdown(text) + "\n\n")
}

func (*markdownPage) figures(func() []figure) {}

func (p *markdownPage) appendix(title string, show func()) {
	p.heading(sectionLevel+1, title)
	show()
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

func escapeMarkdown(text string) string {
	var b strings.Builder
	for _, r := range phrase.Printable(text) {
		if strings.ContainsRune("\\`*_[]<>|&~#$@", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	// Neither may become a link.
	return strings.ReplaceAll(strings.ReplaceAll(b.String(), "://", `\://`), "www.", `www\.`)
}
