package layout

import (
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/isa"
)

// Shifted describes an engine that runs bForth as it stands. complete fills in
// how the engine gets from an opcode to its code.
func Shifted(words []Word, complete func(slot *Slot, op isa.Opcode)) (thread Thread) {
	thread.Holds = "the bForth cells themselves, four opcodes to a cell"
	for _, cell := range slices.Concat(words...) {
		thread.Bytes += int(cell.End - cell.Addr)
		for i, key := range Keys(cell) {
			in := cell.Instructions[i]
			slot := Slot{
				Keys: []Key{key}, Name: in.Op.String(), Where: fmt.Sprintf("$%X.%d", cell.Addr, i), Bytes: 1,
				Contents: []string{fmt.Sprintf("%02X", uint8(in.Op))},
			}
			switch {
			case in.Long():
				slot.Bytes, slot.Contents[0] = 5, slot.Contents[0]+fmt.Sprintf(", cell %08X", in.Operand)
			case in.Form != isa.NoOperand:
				slot.Bytes = 4 - i
				for rest := 1; rest < slot.Bytes; rest++ {
					slot.Contents[0] += fmt.Sprintf(" %02X", uint8(key.A>>(8*rest)))
				}
			case i == 4:
				slot.Bytes = 0 // it is what the shifts leave in A
			}
			if i == 0 {
				slot.Loads = []string{fmt.Sprintf("[$%X] = %08X, into A", cell.Addr, cell.Bits)}
			}
			complete(&slot, in.Op)
			thread.Slots = append(thread.Slots, slot)
		}
	}
	return thread
}

// ByJumpTable completes a slot whose code is a case of a switch.
func (s *Slot) ByJumpTable(token int, body []string) {
	s.Via, s.Code, s.Body = fmt.Sprintf("entry %d", token), "case "+s.Name, body
	if len(body) == 0 {
		s.Code, s.Body = "stop", []string{"goto stop // the reference takes over"}
	}
	s.Loads = append(s.Loads, fmt.Sprintf("jump table[%d] = %s", token, s.Code))
}
