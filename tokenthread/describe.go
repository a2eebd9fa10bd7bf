package tokenthread

import (
	"cmp"
	_ "embed"
	"fmt"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

//go:embed checked_gen.go
var source layout.Source

func caseOf(token byte) []string { return source.Block(fmt.Sprintf("case 0x%02X", token)) }

func (t *thread) Outline() layout.Thread {
	return layout.Thread{Holds: "one-byte tokens, each followed by its operands", Via: "jump table", Next: source.Loop(caseOf(byte(isa.Drop)))}
}

func (t *thread) DescribeSlot(slot *layout.Slot, in codecache.Instr, end uint32) {
	bytes := t.tokens[in.Pos:cmp.Or(int(end), len(t.tokens))]
	slot.Bytes, slot.Contents = len(bytes), []string{fmt.Sprintf("%02X", bytes[0])}
	if len(bytes) > 1 {
		slot.Contents = append(slot.Contents, layout.Hex(bytes[1:]))
	}
	slot.Loads = []string{fmt.Sprintf("[%s] = %d", slot.Where, bytes[0])}
	slot.ByJumpTable(int(bytes[0]), caseOf(bytes[0]))
}
