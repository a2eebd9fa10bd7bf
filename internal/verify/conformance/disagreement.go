package conformance

import (
	"fmt"
	"strings"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A Trace remembers the registers at the start of the latest few cycles. An
// engine may finish a budget on the reference, so a fault in translated code
// can show some cycles after the instruction that has it.
type Trace struct {
	cycles uint64
	ring   [8]machine.Registers
}

// Add records the start of one more cycle.
func (t *Trace) Add(r machine.Registers) {
	t.ring[t.cycles%uint64(len(t.ring))] = r
	t.cycles++
}

func (t *Trace) at(cycle uint64) machine.Registers { return t.ring[(cycle-1)%uint64(len(t.ring))] }

// A Disagreement is a difference between an engine and the reference after the
// last cycle of a trace.
type Disagreement struct {
	Difference error
	Trace      Trace
}

func (d *Disagreement) Error() string {
	last := d.Trace.cycles
	if last == 0 {
		return fmt.Sprintf("before the first cycle, %v", d.Difference)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "after cycle %d (%v), %v", last, isa.Opcode(d.Trace.at(last).A), d.Difference)
	for cycle := last - min(last, uint64(len(d.Trace.ring))) + 1; cycle <= last; cycle++ {
		r := d.Trace.at(cycle)
		fmt.Fprintf(&text, "\n    cycle %d: %-10v EP=%Xh A=%08Xh SP=%Xh RP=%Xh", cycle, isa.Opcode(r.A), r.EP, r.A, r.SP, r.RP)
	}
	return text.String()
}

// Narrow bisects between a number of cycles after which an engine agrees and a
// disagreement, until they are one cycle apart. The function try runs the
// program afresh for some cycles, and returns nil if the engine then agrees.
func Narrow(agreed uint64, found *Disagreement, try func(cycles uint64) (*Disagreement, error)) error {
	for found.Trace.cycles > agreed+1 {
		middle := agreed + (found.Trace.cycles-agreed)/2
		earlier, err := try(middle)
		switch {
		case err != nil:
			return err
		case earlier != nil:
			found = earlier
		default:
			agreed = middle
		}
	}
	return found
}
