package nativethread

import (
	"testing"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/native/disasm"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// Package masm checks what each encoding means. This checks, for both targets on
// any host, that everything emitted decodes and fits the room that it is given.
func TestAllCodeDecodesAndFits(t *testing.T) {
	const roomInAnyPlacement = preludeSize - jit.MaxShift - len(templates)*64 // a gap and the padding after it fit in a line
	for _, unchecked := range []bool{false, true} {
		m, err := machine.New(machine.Config{Memory: 1<<20 + 4, Unchecked: unchecked})
		if err != nil {
			t.Fatal(err)
		}
		for _, arch := range []string{"amd64", "arm64"} {
			for variant, d := range designs {
				check := func(what any, code []byte, room int) {
					if _, err := disasm.Lines(arch, code, 0); err != nil || len(code) > room {
						t.Errorf("%s, %s, %v: %d bytes in %d, %v", arch, variant, what, len(code), room, err)
					}
				}
				frame := jit.NewFrame(arch, m)
				if d.technique != nil {
					writeThreadedPrelude(frame, d, jit.Placement{})
					check("prelude", frame.Finish(), roomInAnyPlacement)
					continue
				}
				w := newSubroutineWriter(frame, d, jit.Placement{})
				check("prelude", frame.Finish(), roomInAnyPlacement)
				for op := range isa.Opcode(isa.Count) {
					if templates[op] != nil {
						trace := []codecache.Instr{{Op: op, Operand: 0x12345678, Here: 0x2345678, After: 1000, Resumes: true}}
						check(op, w.writeTrace(subroutineCodeSize, trace), maxInstructionBytes)
					}
				}
			}
		}
	}
}
