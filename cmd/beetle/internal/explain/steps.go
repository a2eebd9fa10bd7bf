package explain

import (
	"slices"

	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/internal/symbolic"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A Step is one cycle in the definitions, with the stacks before it.
type Step struct {
	Cell               uint32
	Place, Instruction string
	Data, Return       string
	Moves              []Move // one for each thread
}

// A Move is how one engine gets to a step.
type Move struct {
	Slot  int // in its thread, or -1
	IP    string
	Loads []string // or else, in one line, why there are none
}

// stepper returns what to call before each cycle of the run.
func (e *Explanation) stepper(m *machine.Machine) func() {
	cells := map[layout.Key]uint32{}
	for _, word := range e.Words {
		for _, cell := range word.Cells {
			for _, key := range layout.Keys(cell) {
				cells[key] = cell.Addr
			}
		}
	}
	var returnBase uint32
	last := slices.Repeat([]Move{{Slot: -1}}, len(e.Threads))
	var onwards layout.Key // where the last instruction leads if it does not jump
	return func() {
		key := layout.Key{EP: m.EP, A: m.A}
		cell, ours := cells[key]
		in := symbolic.Decode(m, m.EP, m.A)
		jumped := key != onwards
		onwards = following(m, in)
		switch {
		case !ours:
			return
		case len(e.Steps) == e.MaxSteps:
			e.Unshown++
			return
		}
		returnBase = max(returnBase, m.RP+4) // the interpreter's own frames are left out
		step := Step{
			Cell: cell, Place: e.names.Address(cell), Instruction: e.names.Instruction(in),
			Data:   symbolic.DataStack(m, forthmap.Cell(m, forthmap.AddrSP0), 8),
			Return: e.names.ReturnStack(m, returnBase, 6),
		}
		for i, thread := range e.Threads {
			from := last[i].Slot
			if jumped {
				from = -1
			}
			move := thread.move(key, in.Op, from)
			if step.Moves = append(step.Moves, move); move.Slot >= 0 || jumped {
				last[i] = move
			}
		}
		e.Steps = append(e.Steps, step)
	}
}

// following returns the registers after in, if it does not jump.
func following(m *machine.Machine, in symbolic.Instruction) layout.Key {
	switch {
	case in.Long():
		return layout.Key{EP: m.EP + 4, A: uint32(int32(m.A) >> 8)}
	case in.Form != isa.NoOperand, in.Op == isa.Next, in.Op == isa.NextFF:
		return layout.Key{EP: m.EP + 4, A: forthmap.Cell(m, m.EP)}
	}
	return layout.Key{EP: m.EP, A: uint32(int32(m.A) >> 8)}
}

// move finds the slot for an instruction. It may be in several traces, so this
// prefers to go straight on from slot from, unless that is -1.
func (t Thread) move(key layout.Key, op isa.Opcode, from int) Move {
	starts := func(slot layout.Slot) bool { return len(slot.Keys) > 0 && slot.Keys[0] == key }
	contains := func(slot layout.Slot) bool { return slices.Contains(slot.Keys, key) }
	at := slices.IndexFunc(t.Slots, starts)
	switch {
	case t.Whole:
		at = slices.IndexFunc(t.Slots, contains)
		if t.Via != "" {
			return Move{at, "within " + t.Slots[at].Name, []string{"no dispatch of its own: see the word's instructions"}}
		}
		return Move{at, "within " + t.Slots[at].Name, []string{"no dispatch"}}
	case from >= 0 && contains(t.Slots[from]) && !starts(t.Slots[from]):
		return Move{from, t.Slots[from].Where, []string{"no dispatch: it is part of " + t.Slots[from].Name}}
	case from >= 0 && from+1 < len(t.Slots) && starts(t.Slots[from+1]):
		at = from + 1
	case at < 0 && (op == isa.Next || op == isa.NextFF):
		return Move{-1, "", []string{"no dispatch: translating removed this fetch"}}
	case at < 0:
		return Move{-1, "", []string{"the reference does the rest of this cell"}}
	}
	if slot := t.Slots[at]; len(slot.Loads) > 0 {
		return Move{at, slot.Where, slot.Loads}
	}
	return Move{at, t.Slots[at].Where, []string{"none: the processor is already there"}}
}
