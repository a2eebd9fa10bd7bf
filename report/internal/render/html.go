package render

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/beetlelab/beetle/internal/chart"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

//go:embed head.html
var htmlHead string

// An htmlPage is the report as one file that needs no script and no network.
type htmlPage struct {
	out    bytes.Buffer
	charts int // drawn so far
	err    error
}

func writeHTML(w io.Writer, show func(page)) error {
	var p htmlPage
	p.out.WriteString(htmlHead)
	show(&p)
	p.out.WriteString("</main>\n</body>\n</html>\n")
	if p.err != nil {
		return p.err
	}
	_, err := p.out.WriteTo(w)
	return err
}

func escapeHTML(text string) string { return html.EscapeString(phrase.Printable(text)) }

// printf escapes every argument, so that only the format can hold markup.
func (p *htmlPage) printf(format string, texts ...string) {
	args := make([]any, len(texts))
	for i, text := range texts {
		args[i] = escapeHTML(text)
	}
	fmt.Fprintf(&p.out, format, args...)
}

func (p *htmlPage) heading(level int, text string) {
	title, rest, long := strings.Cut(text, ": ")
	switch {
	case level == groupLevel:
		p.printf("<h2 class=\"group\">%s</h2>\n", text)
	case long:
		p.printf("<h2>%s <small>%s</small></h2>\n", title, rest)
	default:
		p.printf("<h2>%s</h2>\n", text)
	}
}

func (p *htmlPage) paragraph(sentences ...string) {
	p.printf("<div class=\"text\">\n")
	for _, sentence := range sentences {
		p.printf("<p>%s</p>\n", sentence)
	}
	p.printf("</div>\n")
}

func (p *htmlPage) item(lead, text string) {
	p.printf("<p class=\"item\"><strong>%s</strong> %s</p>\n", lead, text)
}

func (p *htmlPage) table(t table) {
	row := func(cells []string, tag string) {
		if cells[0] == "" {
			p.printf(`<tr class="more">`)
		} else {
			p.printf("<tr>")
		}
		for i, cell := range cells {
			if i < t.labels {
				p.printf(`<%s class="name">%s</%s>`, tag, cell, tag)
			} else {
				p.printf("<%s>%s</%s>", tag, cell, tag)
			}
		}
		p.printf("</tr>\n")
	}
	p.printf("<div class=\"scroll\" tabindex=\"0\"><table>\n<thead>")
	row(t.header, "th")
	p.printf("</thead>\n<tbody>\n")
	for _, cells := range t.rows {
		row(cells, "td")
	}
	p.printf("</tbody></table></div>\n")
}

func (p *htmlPage) figures(draw func() []figure) {
	figures := draw()
	room := min(len(figures), chartsPerSection, chartsPerPage-p.charts)
	p.charts += room
	p.printf("<div class=\"figures\">\n")
	for _, f := range figures[:room] {
		svg, err := f.draw()
		if errors.Is(err, chart.ErrNoData) {
			continue
		}
		p.err = errors.Join(p.err, err)
		p.printf("<figure><h3>%s</h3>\n<div role=\"img\" aria-label=\"Chart: %s. A table follows.\">", f.title, f.title)
		p.out.WriteString(svg)
		p.printf("</div>\n<figcaption>%s</figcaption></figure>\n", strings.TrimSpace(f.caption))
	}
	p.printf("</div>\n")
	if left := len(figures) - room; left > 0 {
		p.paragraph("To keep the page small, it leaves out " + phrase.Count(left, "chart") + " here. The tables are complete.")
	}
}

func (p *htmlPage) appendix(title string, show func()) {
	p.printf("<details><summary>%s</summary>\n", title)
	show()
	p.printf("</details>\n")
}
