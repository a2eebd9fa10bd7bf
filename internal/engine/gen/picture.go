package gen

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A picture is an instruction's effect on one stack, deepest item first.
type picture struct {
	pointer string // sp or rp
	in, out []string
}

func parsePicture(pointer, text string) picture {
	in, out, _ := strings.Cut(text, "--")
	return picture{pointer, strings.Fields(in), strings.Fields(out)}
}

// growth is how many cells deeper the stack gets.
func (p picture) growth() int { return len(p.out) - len(p.in) }

// slot is the cell of the ith item of the picture, counting from the deepest.
func (p picture) slot(i int) string {
	return "*mem.Cell(" + offset(p.pointer, 4*(len(p.in)-1-i)) + ")"
}

// loads reads each input that code mentions.
func (p picture) loads(code string, outputs []string) (statements []string) {
	for i, name := range p.in {
		if !mentions(code, name) {
			continue
		}
		slot := p.slot(i)
		// The compiler would move two neighbours with one 64-bit load, which stalls
		// when they were just stored separately. A second base pointer hides them.
		if j := slices.Index(outputs, name); i > 0 && j > 0 && outputs[j-1] == p.in[i-1] && mentions(code, p.in[i-1]) {
			slot = strings.Replace(slot, "mem", "s.Mem", 1)
		}
		statements = append(statements, name+" := "+slot)
	}
	return statements
}

// stores writes each output that is not in place already, and moves the pointer.
func (p picture) stores() (statements []string) {
	for i, value := range p.moved() {
		if value != "" {
			statements = append(statements, p.slot(i)+" = "+value)
		}
	}
	if n := p.growth(); n > 0 {
		statements = append(statements, fmt.Sprintf("%s -= %d", p.pointer, 4*n))
	} else if n < 0 {
		statements = append(statements, fmt.Sprintf("%s += %d", p.pointer, -4*n))
	}
	return statements
}

// hasRoom is the condition under which the stack can grow by n cells, or
// shrink by -n. The empty string is always true.
func (p picture) hasRoom(n int) string {
	limits := "s." + strings.ToUpper(p.pointer)
	switch {
	case n > 0:
		return p.pointer + " > " + offset(limits+"Min", 4*(n-1))
	case n < 0:
		return offset(p.pointer, 4*(-n-1)) + " < " + limits + "Max"
	}
	return ""
}

// moved returns the outputs, with a blank for each that is in place already.
func (p picture) moved() []string {
	moved := slices.Clone(p.out)
	for i := range min(len(p.in), len(p.out)) {
		if p.in[i] == p.out[i] {
			moved[i] = ""
		}
	}
	return moved
}

func offset(base string, n int) string {
	if n == 0 {
		return base
	}
	return fmt.Sprintf("%s%+d", base, n)
}

func mentions(code, name string) bool {
	return regexp.MustCompile(`\b` + name + `\b`).MatchString(code)
}
