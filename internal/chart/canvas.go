package chart

import (
	"fmt"
	"html"
	"strings"
	"unicode"
)

const fontSize, longestLabel = 11, 24

// A canvas collects SVG elements. Its origin is the top left corner.
type canvas struct{ elements strings.Builder }

func (c *canvas) add(format string, args ...any) { fmt.Fprintf(&c.elements, format+"\n", args...) }

// A pen is a colour, a width and, unless it is solid, a pattern of dashes.
type pen struct {
	colour string
	width  float64
	dashes string
}

func (c *canvas) line(p pen, points ...Point) {
	var path []string
	for _, point := range points {
		path = append(path, fmt.Sprintf("%.1f,%.1f", point.X, point.Y))
	}
	dashes := ""
	if p.dashes != "" {
		dashes = ` stroke-dasharray="` + p.dashes + `"`
	}
	c.add(`<path d="M%s" fill="none" stroke="%s" stroke-width="%g"%s/>`, strings.Join(path, " "), p.colour, p.width, dashes)
}

// mark draws an outline, given as a path from its centre.
func (c *canvas) mark(at Point, outline, stroke, fill string) {
	c.add(`<path d="M%.1f,%.1f%s" stroke="%s" fill="%s"/>`, at.X, at.Y, outline, stroke, fill)
}

// text writes a line whose start, middle or end, as anchor says, is level with at.
func (c *canvas) text(at Point, anchor, text string) {
	c.add(`<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, at.X, at.Y+0.35*fontSize, anchor, escaped(text))
}

// svg returns an element that scales to its container.
func (c *canvas) svg(height float64) string {
	return fmt.Sprintf(`<svg viewBox="0 0 %d %g" xmlns="http://www.w3.org/2000/svg" font-family="Liberation Sans,Arial,Helvetica,sans-serif" font-size="%d" fill="%s">
<rect width="%[1]d" height="%[2]g" fill="#fff"/>
%[5]s</svg>
`, width, height, fontSize, ink, &c.elements)
}

// textWidth estimates generously, as a reader may have only a wider font than svg names.
func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" !'(),-./:;I[]fijlrt", r):
			width += 0.37
		case r > unicode.MaxLatin1 || strings.ContainsRune("%@MWm", r):
			width += 1.02
		case unicode.IsUpper(r) || r == 'w' || r == '&':
			width += 0.8
		default:
			width += 0.63
		}
	}
	return width * fontSize
}

// escaped also replaces what XML cannot hold or would break a line.
func escaped(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text))
}

// shortened keeps a long name from squeezing out the data.
func shortened(label string) string {
	runes := []rune(label)
	for keep := min(len(runes), longestLabel); len(runes) > longestLabel || textWidth(string(runes)) > 0.45*width; {
		keep--
		runes = append(runes[:keep], '…')
	}
	return string(runes)
}
