package switchdispatch

import (
	_ "embed"
	"fmt"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

//go:embed checked_gen.go
var source layout.Source

func caseOf(op isa.Opcode) []string {
	if op == isa.NextFF {
		op = isa.Next
	}
	return source.Block(fmt.Sprintf("case 0x%02X", uint8(op)))
}

type described struct{ *core.Interpreter }

func (described) Describe(words []layout.Word) (layout.Thread, error) {
	thread := layout.Shifted(words, func(slot *layout.Slot, op isa.Opcode) { slot.ByJumpTable(int(op), caseOf(op)) })
	thread.Via, thread.Next = "jump table", source.Loop(caseOf(isa.Drop))
	return thread, nil
}
