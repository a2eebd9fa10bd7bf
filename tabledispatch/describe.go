package tabledispatch

import (
	_ "embed"
	"fmt"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

var (
	//go:embed checked_gen.go
	source layout.Source
	//go:embed table.go
	declineSource layout.Source
)

func functionOf(op isa.Opcode) []string {
	return (source + declineSource).Func(layout.FuncName(tableChecked[op]))
}

type described struct{ *core.Interpreter }

func (described) Describe(words []layout.Word) (layout.Thread, error) {
	thread := layout.Shifted(words, func(slot *layout.Slot, op isa.Opcode) {
		slot.Via, slot.Code, slot.Body = fmt.Sprintf("entry %d", op), layout.FuncName(tableChecked[op]), functionOf(op)
		slot.Loads = append(slot.Loads, fmt.Sprintf("table[%d] = a function value", op), "its code = "+slot.Code)
	})
	thread.Via, thread.Next = "table", append(source.Block("func run"), functionOf(isa.Drop)...)
	return thread, nil
}
