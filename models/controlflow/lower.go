package controlflow

import (
	"fmt"
	"sort"
	"strings"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// The return stack gets the top quarter of memory. An exception becomes the reason code.
const prologue = `
	(LITERAL) raised 0 !  4 @ 2/ 2/ 3 * -4 AND SP!  SP@ >R
`

// This prints the stack from the bottom up, as numbers that each end in a space.
const epilogue = `
	SP@ R>
item:	CELL- OVER OVER > ?BRANCH print
	1 LIB 0 HALT
print:	DUP @ DUP 0< ?BRANCH plus  45 2 LIB NEGATE
plus:	CALL digits  32 2 LIB  BRANCH item
digits:	10 U/MOD ?DUP ?BRANCH last  CALL digits
last:	48 + 2 LIB EXIT
raised:	HALT
`

// Lower returns the program as bForth, to be loaded and entered at
// [machine.Origin]. It prints the stack on one line, and halts with 0.
func (r *Result) Lower() ([]uint32, error) {
	byName := map[string][]int{}
	for i, word := range r.Words {
		byName[word.Name] = append(byName[word.Name], i)
	}
	var text strings.Builder
	lower := func(code []Instruction) {
		for _, in := range code {
			switch in.kind {
			case number, dataCommand: // the assembler spells them alike
				fmt.Fprintln(&text, in)
			case call, postponed:
				fmt.Fprintf(&text, "CALL word%d\n", byName[in.name][sort.SearchInts(byName[in.name], in.scope)-1])
			case ret:
				text.WriteString("EXIT\n")
			case mark:
				fmt.Fprintf(&text, "label%d:\n", in.label)
			case jump:
				fmt.Fprintf(&text, "BRANCH label%d\n", in.label)
			case ifZero:
				fmt.Fprintf(&text, "?BRANCH label%d\n", in.label)
			default: // it means something only while compiling
				text.WriteString("-14 HALT\n")
			}
		}
	}
	text.WriteString(prologue)
	lower(r.main)
	text.WriteString(epilogue)
	for i, word := range r.Words {
		fmt.Fprintf(&text, "word%d:\n", i)
		lower(word.Code)
		text.WriteString("EXIT\n")
	}
	return isa.Assemble(text.String(), machine.Origin)
}
