package render

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

// writeSVG writes the ranking chart above its caption and the claims, so that the picture
// names its CPU and its caveats wherever it is shown.
func writeSVG(w io.Writer, r *analysis.Report) error {
	if r.Across != nil {
		return fmt.Errorf("svg charts one group, but the results differ in %s: give one file, or use html", phrase.Printable(phrase.List(r.Across.Differences)))
	}
	g := r.Groups[0]
	if g.Ranking == nil {
		return errors.New("svg charts the ranking, but no engine was measured on a program")
	}
	f := rankingFigure(g)
	drawing, err := f.draw()
	if err != nil {
		return err
	}
	var width, height float64
	_, box, _ := strings.Cut(drawing, `viewBox="`)
	if _, err := fmt.Sscanf(box, "0 0 %g %g", &width, &height); err != nil {
		return fmt.Errorf("the chart has no size: %w", err)
	}
	const columns, leading, scale = 76, 11.0, 1.6
	var caption strings.Builder
	bottom := height
	for _, text := range append([]string{strings.TrimSpace(f.caption)}, claimLines(g)...) {
		for _, line := range wrap(phrase.Printable(text), columns) {
			bottom += leading
			fmt.Fprintf(&caption, "<text x=\"6\" y=\"%g\">%s</text>\n", bottom, escapeHTML(line))
		}
	}
	bottom += leading / 2
	_, err = fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %g %g" role="img">
<title>%s</title>
<rect width="100%%" height="100%%" fill="#fff"/>
<svg width="%g" height="%g"%s
<g font-family="Liberation Sans,Arial,Helvetica,sans-serif" font-size="9" fill="#444">
%s</g>
</svg>
`, width*scale, bottom*scale, width, bottom, escapeHTML(f.title), width, height, strings.TrimPrefix(drawing, "<svg"), &caption)
	return err
}
