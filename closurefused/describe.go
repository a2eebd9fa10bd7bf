package closurefused

import (
	_ "embed"
	"slices"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/fusion"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

var (
	//go:embed thread.go
	loopSource layout.Source
	//go:embed fused_gen.go
	source layout.Source
)

func (t *thread) Outline() layout.Thread {
	token := slices.Index(fusion.Chosen, fusion.Sequence([]byte{byte(isa.Drop)}))
	drop := source.Func(layout.FuncName(makers[token]))
	return layout.Thread{Holds: "superinstructions as " + layout.Closures, Next: append(loopSource.Func("run"), drop...)}
}

func (t *thread) DescribeSlot(slot *layout.Slot, in codecache.Instr, _ uint32) {
	slot.ByClosure(in.Pos, t.state.closures[in.Pos-1], t.measure(int(in.Pos-1)), source)
	slot.Contents = append(slot.Contents, slot.Name)
}
