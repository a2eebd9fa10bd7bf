package tokenfused

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/fusion"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

//go:embed fused_gen.go
var source layout.Source

func caseOf(token int) []string { return source.Block(fmt.Sprintf("case %d:", token)) }

func (t *thread) Outline() layout.Thread {
	drop := slices.Index(fusion.Chosen, fusion.Sequence([]byte{byte(isa.Drop)}))
	return layout.Thread{Holds: "32-bit tokens of superinstructions, each followed by its operands", Via: "jump table", Next: source.Loop(caseOf(drop))}
}

func (t *thread) DescribeSlot(slot *layout.Slot, in codecache.Instr, end uint32) {
	words := t.words[in.Pos/wordSize : cmp.Or(int(end/wordSize), len(t.words))]
	slot.Bytes, slot.Contents = len(words)*wordSize, []string{fmt.Sprint(words[0]), slot.Name}
	for _, operand := range words[1:] {
		slot.Contents = append(slot.Contents, fmt.Sprint("operand ", int32(operand)))
	}
	slot.Loads = []string{fmt.Sprintf("[%s] = %d", slot.Where, words[0])}
	slot.ByJumpTable(int(words[0]), caseOf(int(words[0])))
}
