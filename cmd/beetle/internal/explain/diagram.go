package explain

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/layout"
)

// The measures of a diagram.
const (
	diagramWidth = 420
	rowHeight    = 44
	boxHeight    = 36
	headerHeight = 24
)

// A lane is one column of boxes.
type lane struct {
	title    string
	x, width int
	rows     map[string]int
}

// place returns the row of an entry, and whether it is new. A new one goes beside its first user.
func (l *lane) place(entry string, user int) (row int, added bool) {
	if row, known := l.rows[entry]; known {
		return row, false
	}
	if l.rows == nil {
		l.rows = map[string]int{}
	}
	l.rows[entry] = user
	return user, true
}

func (l *lane) box(svg *strings.Builder, class string, row, height int, title, detail string) {
	y, room := headerHeight+row*rowHeight, l.width/7-1
	fit := func(text string, room int) string {
		if runes := []rune(text); len(runes) > room {
			text = string(runes[:room-1]) + "…"
		}
		return html.EscapeString(text)
	}
	fmt.Fprintf(svg, `<g class="box %s"><title>%s</title><rect x="%d" y="%d" width="%d" height="%d"/>`,
		class, html.EscapeString(title+" "+detail), l.x, y, l.width, height)
	fmt.Fprintf(svg, `<text x="%d" y="%d">%s</text><text class="detail" x="%[1]d" y="%[4]d">%[5]s</text></g>`,
		l.x+6, y+15, fit(title, room), y+30, fit(detail, room+room/6))
}

func arrow(svg *strings.Builder, class string, from *lane, fromRow int, to *lane, toRow int) {
	middle := func(row int) int { return headerHeight + row*rowHeight + boxHeight/2 }
	x1, y1, x2, y2 := from.x+from.width, middle(fromRow), to.x-7, middle(toRow)
	fmt.Fprintf(svg, `<g class="arrow %s"><path d="M%d %dC%d %[3]d %[4]d %[5]d %[6]d %[5]d"/><polygon points="%[6]d,%[7]d %[8]d,%[5]d %[6]d,%[9]d"/></g>`,
		class, x1, y1, (x1+x2)/2, y2, x2, y2-4, to.x, y2+4)
}

// diagram draws the thread, whatever lies between, and the code, with arrows. All
// that slot n leads to has the class sn, so that a step can light it up.
func (t Thread) diagram() string {
	thread, via, code := &lane{title: "thread", x: 1, width: 170}, &lane{title: t.Via}, &lane{title: "code", x: 270, width: 149}
	switch {
	case t.Via != "":
		thread.width, via.x, via.width, code.x, code.width = 140, 171, 104, 305, 114
	case !slices.ContainsFunc(t.Slots, func(s layout.Slot) bool { return s.Code != "" }):
		thread.title, thread.width, code.title = "thread, which is the code", diagramWidth-2, ""
	}
	users := func(same func(layout.Slot) bool) (classes string) {
		for i, slot := range t.Slots {
			if same(slot) {
				classes += fmt.Sprintf(" s%d", i)
			}
		}
		return classes
	}
	var svg strings.Builder
	for i, slot := range t.Slots {
		class, detail := fmt.Sprintf("s%d", i), fmt.Sprintf("%s, %d B", slot.Where, slot.Bytes)
		thread.box(&svg, class+" slot", i, rowHeight, slot.Name, detail)
		if slot.Code == "" {
			continue
		}
		codeRow, newCode := code.place(slot.Code, i)
		if newCode {
			code.box(&svg, users(func(s layout.Slot) bool { return s.Code == slot.Code }), codeRow, boxHeight, slot.Name, slot.Code)
		}
		if slot.Via == "" {
			arrow(&svg, class, thread, i, code, codeRow)
			continue
		}
		viaRow, newVia := via.place(slot.Via, i)
		if arrow(&svg, class, thread, i, via, viaRow); newVia {
			sharers := users(func(s layout.Slot) bool { return s.Via == slot.Via })
			via.box(&svg, sharers, viaRow, boxHeight, slot.Via, "")
			arrow(&svg, sharers, via, viaRow, code, codeRow)
		}
	}
	for _, l := range []*lane{thread, via, code} {
		fmt.Fprintf(&svg, `<text class="lane" x="%d" y="14">%s</text>`, l.x, html.EscapeString(l.title))
	}
	return fmt.Sprintf(`<svg viewBox="0 0 %d %d" role="img" aria-label="The thread of %s">%s</svg>`,
		diagramWidth, headerHeight+len(t.Slots)*rowHeight+2, html.EscapeString(t.Engine), svg.String())
}
