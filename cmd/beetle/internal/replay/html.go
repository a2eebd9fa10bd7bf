package replay

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"html"
	"io"
)

var (
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// WriteHTML writes one page, which needs no other file and no network.
func (s *Simulation) WriteHTML(ctx context.Context, w io.Writer) error {
	d, err := s.demo(ctx)
	if err != nil {
		return err
	}
	data, err := json.Marshal(d) // which escapes <
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<link rel="icon" href="data:,"><title>%s</title>
<style>
%s</style>
<h1>%[1]s</h1>
<h2>Watch a predictor learn a loop</h2>
<p>An engine reaches each instruction by an indirect jump, and the processor must guess where that goes.
<b>switch</b> makes every dispatch from one shared jump. <b>dtc</b> has a jump in each primitive, and no NEXT opcode.
In <code>%[3]s</code>, DUP is followed by + and by DROP in turn, so only a history tells which comes next.</p>
<nav aria-label="Steps">
<div><button id="back">← Back</button> <button id="forward">Forward →</button> <span id="count"></span></div>
<label>Predictor <select id="predictor">`, heading, style, demoForth)
	for _, name := range s.predictorNames() {
		writeElement(out, "option", "", name)
	}
	fmt.Fprint(out, `</select></label>
<ol id="listing" aria-label="The loop"></ol>
<small>The arrow keys, Home and End work too. Each table is shown as it is before the jump.</small></nav>
<main>`)
	for _, c := range d.Cards {
		fmt.Fprintf(out, `<section id="%s"><h3>%[1]s</h3><p class="verdict" aria-live="polite"></p><p class="score"></p><div class="strip" aria-hidden="true"></div>
<div class="entries"><table><thead><tr><th>jump<th>after targets<th>guess<tbody></table></div></section>`+"\n", c.Engine)
	}
	fmt.Fprintln(out, "</main>")
	for _, part := range s.sections() {
		writeElement(out, "h2", "", part.title)
		part.table.writeHTML(out)
		for _, note := range part.notes {
			writeElement(out, "p", "", note)
		}
	}
	fmt.Fprintf(out, "<script>\nconst demo = %s;\n%s</script>\n</html>\n", data, script)
	return out.Flush()
}

// writeElement is the only way in which the page gets text that is not ours.
func writeElement(w io.Writer, tag, attributes, text string) {
	fmt.Fprintf(w, "<%s%s>%s</%[1]s>\n", tag, attributes, html.EscapeString(text))
}

func (t table) writeHTML(w io.Writer) {
	if len(t.rows) == 0 {
		return
	}
	fmt.Fprint(w, `<div class="figures" tabindex="0"><table>`)
	tag := "th"
	for _, row := range append([][]string{t.header}, t.rows...) {
		fmt.Fprint(w, "<tr>")
		for i, cell := range row {
			class := ""
			if t.isNumber(i) {
				class = ` class="number"`
			}
			writeElement(w, tag, class, cell)
		}
		tag = "td"
	}
	fmt.Fprintln(w, "</table></div>")
}
