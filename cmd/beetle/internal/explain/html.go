package explain

import (
	"bufio"
	_ "embed"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"strings"
)

var (
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// A page escapes every string that it is given to format.
type page struct{ *bufio.Writer }

func (p page) printf(format string, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = html.EscapeString(text)
		}
	}
	fmt.Fprintf(p, format+"\n", args...)
}

// listing writes code. A line that is too long goes on below, further in than it started.
func (p page) listing(title string, lines []string) {
	fmt.Fprint(p, "<pre>")
	if title != "" {
		fmt.Fprintf(p, "<b>%s</b>", html.EscapeString(title))
	}
	for _, line := range lines {
		indent := len(line) - len(strings.TrimLeft(line, " "))
		fmt.Fprintf(p, `<span style="--indent:%d">%s</span>`, indent, html.EscapeString(line))
	}
	fmt.Fprintln(p, "</pre>")
}

// WriteHTML writes one page, which needs no other file and no network.
func (e *Explanation) WriteHTML(w io.Writer) error {
	p := page{bufio.NewWriter(w)}
	p.printf(`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">`)
	p.printf(`<link rel="icon" href="data:,"><title>How each engine runs %s</title>`, e.Words[len(e.Words)-1].Name)
	fmt.Fprintf(p, "<style>\n%s</style>\n", style)
	p.printf(`<h1>How each engine runs it</h1><pre class="source">%s</pre>`, strings.TrimSpace(e.Source+"\n"+e.Run))
	p.printf(`<h2>The packed cells</h2><p>Opcodes run from the low byte up.</p><div class="words">`)
	for _, word := range e.Words {
		p.printf(`<table><caption>%s: %d bytes</caption>`, word.Name, word.bytes())
		for _, cell := range word.Cells {
			p.printf(`<tr id="cell%d"><td>$%[1]X<td>%s<td>%s`, cell.Addr, bits(cell), e.names.Cell(cell))
		}
		p.printf(`</table>`)
	}
	p.printf(`</div><h2>The threads</h2>`)
	if len(e.Steps) > 0 {
		p.printf(`<nav aria-label="Steps"><div><button id="back">← Back</button> <button id="forward">Forward →</button> <span id="count"></span></div>`)
		p.printf(`<div aria-live="polite"><b id="instruction"></b><br>data <code id="data"></code><br>return <code id="return"></code></div>`)
		p.printf(`<small>The arrow keys, Home and End work too. The stacks are shown before the step. <span id="ending" hidden>%s</span></small></nav>`, e.conclusion())
	}
	p.printf(`<main>`)
	for _, t := range e.Threads {
		t.writeCard(p, len(e.Steps) > 0)
	}
	p.printf(`</main>`)
	if len(e.Steps) > 0 {
		steps, err := json.Marshal(e.Steps) // which escapes <
		if err != nil {
			return err
		}
		fmt.Fprintf(p, "<script>\nconst steps = %s;\n%s</script>\n", steps, script)
	}
	p.printf(`</html>`)
	return p.Flush()
}

func (t Thread) writeCard(p page, stepping bool) {
	p.printf(`<section id="%s"><h3>%[1]s <small>%d bytes</small></h3><p>Its thread holds %s.</p>`, t.Engine, t.Bytes, t.Holds)
	if stepping {
		p.printf(`<pre class="move"></pre>`)
	}
	fmt.Fprintf(p, "<div class=\"diagram\">%s</div>\n", t.diagram())
	p.printf(`<details open><summary>NEXT%s</summary>`, t.example())
	p.listing("", t.Next)
	p.printf(`</details><details><summary>What the thread holds</summary>`)
	for _, slot := range t.Slots {
		p.listing(slot.Where+": "+slot.Name, slot.Contents)
	}
	p.printf(`</details>`)
	shown := map[string]bool{"": true}
	for _, slot := range t.Slots {
		if !shown[slot.Code] {
			if len(shown) == 1 {
				p.printf(`<details><summary>The code that it points to</summary>`)
			}
			shown[slot.Code] = true
			p.listing(slot.Code+": "+slot.Name, slot.Body)
		}
	}
	if len(shown) > 1 {
		p.printf(`</details>`)
	}
	p.printf(`</section>`)
}
