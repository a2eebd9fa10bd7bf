package plain

import (
	_ "embed"
	"fmt"
	"reflect"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

var (
	//go:embed switch_gen.go
	switchSource layout.Source
	//go:embed table_gen.go
	tableSource layout.Source
	//go:embed closures_gen.go
	closuresSource layout.Source
	//go:embed interface_gen.go
	interfaceSource layout.Source
)

const runMethod = "func (vm *vm) run"

func caseOf(op isa.Opcode) []string {
	if op == isa.NextFF {
		op = isa.Next
	}
	if lines := switchSource.Block(fmt.Sprintf("case 0x%02X", uint8(op))); lines != nil {
		return lines
	}
	return switchSource.Block("default:")
}

func describeSwitch(words []layout.Word) layout.Thread {
	thread := layout.Shifted(words, func(slot *layout.Slot, op isa.Opcode) { slot.ByJumpTable(int(op), caseOf(op)) })
	const head, indent = 3, "    " // the lines that open the method, the loop and the switch
	thread.Via, thread.Next = "jump table", switchSource.Block(runMethod)[:head]
	for _, line := range append(caseOf(isa.Drop), "...") {
		thread.Next = append(thread.Next, indent+line)
	}
	return thread
}

func describeTable(words []layout.Word) layout.Thread {
	thread := layout.Shifted(words, func(slot *layout.Slot, op isa.Opcode) {
		slot.Via, slot.Code = fmt.Sprintf("entry %d", op), layout.FuncName(table[op])
		slot.Body = tableSource.Func(slot.Code)
		slot.Loads = append(slot.Loads, fmt.Sprintf("table[%d] = a function value", op), "its code = "+slot.Code)
	})
	thread.Via, thread.Next = "table", append(tableSource.Block(runMethod), tableSource.Func(layout.FuncName(table[isa.Drop]))...)
	return thread
}

func outlineClosures() layout.Thread {
	drop := closuresSource.Func(layout.FuncName(closureMakers[isa.Drop]))
	return layout.Thread{Holds: "a slice of closures, which have captured their operands", Next: append(closuresSource.Block(runMethod), drop...)}
}

func describeClosure(slot *layout.Slot, made closure) {
	slot.Code = layout.FuncName(made)
	maker, _, _ := strings.Cut(slot.Code, ".")
	slot.Contents, slot.Body = []string{maker}, closuresSource.Func(maker)
	slot.Loads = []string{slot.Where + " = a closure", "its code = " + slot.Code}
}

func closureBytes(op isa.Opcode) int {
	in := &codecache.Instr{Op: op}
	return int(reflect.TypeFor[closure]().Size()) + core.HeapBytes(func() any { return closureMakers[op](in, link{}) })
}

func outlineInterface() layout.Thread {
	var drop layout.Slot
	describeInstruction(&drop, sampleInstruction(isa.Drop))
	return layout.Thread{Holds: "a slice of interface values, which point to their operands", Next: append(interfaceSource.Block(runMethod), drop.Body...)}
}

func describeInstruction(slot *layout.Slot, made instruction) {
	name := reflect.TypeOf(made).Elem().Name()
	slot.Contents, slot.Code = []string{"*" + name}, name+".exec"
	slot.Body = interfaceSource.Block("func (in *" + name + ") exec")
	slot.Loads = []string{slot.Where + " = a method table", "and a receiver", "exec = " + slot.Code}
}

func instructionBytes(op isa.Opcode) int {
	return int(reflect.TypeFor[instruction]().Size() + reflect.TypeOf(sampleInstruction(op)).Elem().Size())
}

func sampleInstruction(op isa.Opcode) instruction {
	return instructionMakers[op](&codecache.Instr{Op: op}, link{})
}
