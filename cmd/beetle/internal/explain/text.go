package explain

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const pageWidth = 100

// WriteText writes the explanation for a terminal.
func (e *Explanation) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "The packed cells. Opcodes run from the low byte up.")
	for _, word := range e.Words {
		fmt.Fprintf(out, "\n%s: %d bytes\n", word.Name, word.bytes())
		for _, cell := range word.Cells {
			fmt.Fprintf(out, "  $%X  %-17s  %s\n", cell.Addr, bits(cell), e.names.Cell(cell))
		}
	}
	e.writeThreads(out)
	for _, t := range e.Threads {
		fmt.Fprintf(out, "\n%s: its thread holds %s.\n", t.Engine, t.Holds)
		for i := 0; t.Whole && i < len(t.Slots); i++ {
			fmt.Fprintf(out, "%s, %d bytes:\n%s", t.Slots[i].Name, t.Slots[i].Bytes, indented(t.Slots[i].Contents))
		}
		fmt.Fprintf(out, "Its NEXT%s:\n%s", t.example(), indented(t.Next))
	}
	e.writeSteps(out)
	return out.Flush()
}

// example says when a NEXT is shown inside an instruction.
func (t Thread) example() string {
	if strings.HasPrefix(t.Next[0], "func") {
		return ", with DROP as the example"
	}
	return ""
}

func indented(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		// The registers make the engines' signatures longer than a line.
		for line = "    " + line; len(line) > pageWidth && strings.Contains(line[20:pageWidth], ", "); {
			cut := strings.LastIndex(line[:pageWidth], ", ") + 1
			text.WriteString(line[:cut] + "\n")
			line = "           " + line[cut:]
		}
		text.WriteString(line + "\n")
	}
	return text.String()
}

// A column has some lines in each row.
type column [][]string

func (c column) width() (width int) {
	for _, line := range slices.Concat(c...) {
		width = max(width, utf8.RuneCountInString(line))
	}
	return width + 3
}

// writeThreads puts each slot beside its instruction.
func (e *Explanation) writeThreads(out io.Writer) {
	labels, rows := column{{""}}, map[any]int{}
	for _, word := range e.Words {
		labels = append(labels, []string{word.Name + ":"})
		keys, texts := word.instructions(e.names)
		for i, key := range keys {
			rows[key], labels = len(labels), append(labels, []string{"  " + texts[i]})
		}
	}
	stubs := len(labels)
	labels = append(labels, nil, []string{"size"})
	var columns []column
	for _, t := range e.Threads {
		c := make(column, len(labels))
		c[0], c[stubs+1] = []string{t.Engine}, []string{fmt.Sprintf("%d bytes", t.Bytes)}
		for _, slot := range t.Slots {
			row, contents := stubs, slot.Contents
			if len(slot.Keys) > 0 && rows[slot.Keys[0]] > 0 {
				row = rows[slot.Keys[0]]
			} else {
				labels[stubs] = []string{"stubs and joins"}
			}
			if t.Whole {
				contents = []string{"see below"}
			}
			where := slot.Where[strings.IndexAny(slot.Where, "+ ")+1:] + ": "
			for i, line := range contents {
				if c[row] = append(c[row], where+line); i == 0 {
					where = strings.Repeat(" ", len(where))
				}
			}
		}
		columns = append(columns, c)
	}
	fmt.Fprintln(out, "\nThe threads. Each entry starts with its position.")
	for len(columns) > 0 {
		n, width := 1, labels.width()+columns[0].width()
		for ; n < len(columns) && width+columns[n].width() <= pageWidth+3; n++ {
			width += columns[n].width()
		}
		writeColumns(out, append([]column{labels}, columns[:n]...))
		columns = columns[n:]
	}
}

func writeColumns(out io.Writer, columns []column) {
	fmt.Fprintln(out)
	var widths []int
	for _, c := range columns {
		widths = append(widths, c.width())
	}
	for row := range columns[0] {
		for line := 0; slices.ContainsFunc(columns, func(c column) bool { return line < len(c[row]) }); line++ {
			var text strings.Builder
			for i, c := range columns {
				entry := ""
				if line < len(c[row]) {
					entry = c[row][line]
				}
				fmt.Fprintf(&text, "%-*s", widths[i], entry)
			}
			fmt.Fprintln(out, strings.TrimRight(text.String(), " "))
		}
	}
}

func (e *Explanation) writeSteps(out io.Writer) {
	if len(e.Steps) == 0 {
		return
	}
	fmt.Fprintln(out, "\nThe steps, with the stacks before each, and each engine's instruction pointer and NEXT's loads.")
	width := 0
	for _, t := range e.Threads {
		width = max(width, len(t.Engine))
	}
	for i, step := range e.Steps {
		fmt.Fprintf(out, "\n%d. %s: %s    data %s    return %s\n", i+1, step.Place, step.Instruction, step.Data, step.Return)
		for j, move := range step.Moves {
			fmt.Fprintf(out, "   %-*s  %-12s  %s\n", width, e.Threads[j].Engine, move.IP, strings.Join(move.Loads, ";  "))
		}
	}
	fmt.Fprintf(out, "\n%s\n", e.conclusion())
}

func (e *Explanation) conclusion() string {
	text := "At the end the stack is " + e.Ending + "."
	if e.Unshown > 0 {
		return fmt.Sprintf("%d more steps are not shown. %s", e.Unshown, text)
	}
	return text
}
