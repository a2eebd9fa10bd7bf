// Package awkward holds programs on which translating cannot pay, because they
// are cold or keep rewriting themselves.
package awkward

import (
	"fmt"
	"strings"
)

// A Program is bForth for the assembler.
type Program struct{ Name, Source string }

// Programs returns them all.
func Programs() []Program {
	var manyLoops strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&manyLoops, "200 0 (DO) l%d: R@ XOR 1+ (LOOP) l%[1]d ", i)
	}
	const rewriting = "0 %d 0 (DO) a: R@ (LITERAL) x+4 !  %d 0 (DO) x: (LITERAL).L 0 + (LOOP) x (LOOP) a HALT"
	return []Program{
		{"straight", "0 " + strings.Repeat("DUP 1+ XOR 1+ ", 100_000) + "HALT"},
		{"cold-calls", "0 " + strings.Repeat("CALL f ", 100_000) + "HALT f: 1+ EXIT"},
		{"short-loops", "0 " + manyLoops.String() + "HALT"},
		{"rewritten-always", fmt.Sprintf(rewriting, 500_000, 1)},
		{"rewritten-often", fmt.Sprintf(rewriting, 5000, 200)},
		{"rewritten-seldom", fmt.Sprintf(rewriting, 50, 20_000)},
		{"host-calls", "300000 0 (DO) a: 0 LIB DROP (LOOP) a 0 HALT"},
	}
}
