package replay

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/beetlelab/beetle/internal/symbolic"
)

const columns = 100

// WriteText writes the report for a terminal.
func (s *Simulation) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, heading)
	for _, part := range s.sections() {
		fmt.Fprintf(out, "\n%s\n", symbolic.Printable(part.title))
		part.table.writeText(out)
		for _, note := range part.notes {
			writeWrapped(out, symbolic.Printable(note))
		}
	}
	return out.Flush()
}

func (t table) writeText(w io.Writer) {
	if len(t.rows) == 0 {
		return
	}
	rows, widths := append([][]string{t.header}, t.rows...), make([]int, len(t.header))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		var line string
		for i, cell := range row {
			if t.isNumber(i) {
				line += fmt.Sprintf("  %*s", widths[i], cell)
			} else {
				line += fmt.Sprintf("  %-*s", widths[i], cell)
			}
		}
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}

// writeWrapped indents all but a paragraph's first line further.
func writeWrapped(w io.Writer, paragraph string) {
	line := " "
	for word := range strings.FieldsSeq(paragraph) {
		if utf8.RuneCountInString(line+word) >= columns {
			fmt.Fprintln(w, line)
			line = "   "
		}
		line += " " + word
	}
	fmt.Fprintln(w, line)
}
