package explain

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/layout"
)

// The measures of a diagram. Those of characters are for the fonts in page.css.
const (
	diagramWidth   = 420
	headerHeight   = 24
	lineHeight     = 14
	padding        = 4 // inside a box
	gap            = 8 // between boxes that are not slots
	titleCharWidth = 7.3
	smallCharWidth = 6.1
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

// wrap breaks text into lines that fit the lane's boxes, at spaces where it can.
func (l *lane) wrap(text string, charWidth float64) (lines []string) {
	room := int(float64(l.width-2*padding) / charWidth)
	for rest := []rune(text); len(rest) > 0; {
		cut := min(len(rest), room)
		for space := cut; len(rest) > room && space > 0; space-- {
			if rest[space] == ' ' {
				cut = space
				break
			}
		}
		lines, rest = append(lines, string(rest[:cut])), []rune(strings.TrimLeft(string(rest[cut:]), " "))
	}
	return lines
}

// A drawing grows downwards, a row at a time. Each row is as tall as its text needs.
type drawing struct {
	strings.Builder
	tops   []int
	bottom int
}

// box draws a box in the last row, and returns its height.
func (d *drawing) box(l *lane, class, title, detail string, minHeight int) (height int) {
	top := d.tops[len(d.tops)-1]
	titles, details := l.wrap(title, titleCharWidth), l.wrap(detail, smallCharWidth)
	height = max(minHeight, max(2, len(titles)+len(details))*lineHeight+2*padding)
	fmt.Fprintf(d, `<g class="box %s"><rect x="%d" y="%d" width="%d" height="%d"/>`, class, l.x, top, l.width, height)
	for i, line := range slices.Concat(titles, details) {
		kind := ""
		if i >= len(titles) {
			kind = ` class="detail"`
		}
		fmt.Fprintf(d, `<text%s x="%d" y="%d">%s</text>`, kind, l.x+padding, top+(i+1)*lineHeight+1, html.EscapeString(line))
	}
	d.WriteString("</g>")
	return height
}

func (d *drawing) arrow(class string, from *lane, fromRow int, to *lane, toRow int) {
	const drop = padding + lineHeight // to the middle of a box of two lines
	x1, y1, x2, y2 := from.x+from.width, d.tops[fromRow]+drop, to.x-7, d.tops[toRow]+drop
	fmt.Fprintf(d, `<g class="arrow %s"><path d="M%d %dC%d %[3]d %[4]d %[5]d %[6]d %[5]d"/><polygon points="%[6]d,%[7]d %[8]d,%[5]d %[6]d,%[9]d"/></g>`,
		class, x1, y1, (x1+x2)/2, y2, x2, y2-4, to.x, y2+4)
}

// diagram draws the thread, whatever lies between, and the code, with arrows. All
// that slot n leads to has the class sn, so that a step can light it up.
func (t Thread) diagram() string {
	thread, via, code := &lane{title: "thread", x: 1, width: 170}, &lane{title: t.Via}, &lane{title: "code", x: 270, width: 149}
	switch {
	case t.Via != "" && !t.Whole:
		thread.width, via.x, via.width, code.x, code.width = 134, 161, 118, 305, 114
	case !slices.ContainsFunc(t.Slots, func(s layout.Slot) bool { return s.Code != "" }):
		thread.title, thread.width, via.title, code.title = "thread, which is the code", diagramWidth-2, "", ""
		if t.Via != "" { // an interpreter runs it, but only whole words are drawn
			thread.title = "thread, a word at a time"
		}
	}
	users := func(same func(layout.Slot) bool) (classes string) {
		for i, slot := range t.Slots {
			if same(slot) {
				classes += fmt.Sprintf(" s%d", i)
			}
		}
		return classes
	}
	d := drawing{bottom: headerHeight}
	for i, slot := range t.Slots {
		d.tops = append(d.tops, d.bottom)
		class, tallest := fmt.Sprintf("s%d", i), 2*(lineHeight+padding)
		if slot.Code != "" {
			codeRow, newCode := code.place(slot.Code, i)
			if newCode {
				tallest = d.box(code, users(func(s layout.Slot) bool { return s.Code == slot.Code }), slot.Name, slot.Code, 0)
			}
			if slot.Via == "" {
				d.arrow(class, thread, i, code, codeRow)
			} else {
				viaRow, newVia := via.place(slot.Via, i)
				if d.arrow(class, thread, i, via, viaRow); newVia {
					sharers := users(func(s layout.Slot) bool { return s.Via == slot.Via })
					tallest = max(tallest, d.box(via, sharers, slot.Via, "", 0))
					d.arrow(sharers, via, viaRow, code, codeRow)
				}
			}
		}
		d.bottom += d.box(thread, class+" slot", slot.Name, fmt.Sprintf("%s, %d B", slot.Where, slot.Bytes), tallest+gap)
	}
	for _, l := range []*lane{thread, via, code} {
		fmt.Fprintf(&d, `<text class="lane" x="%d" y="14">%s</text>`, l.x, html.EscapeString(l.title))
	}
	return fmt.Sprintf(`<svg viewBox="0 0 %d %d" role="img" aria-label="The thread of %s">%s</svg>`,
		diagramWidth, d.bottom+2, html.EscapeString(t.Engine), d.String())
}
