package closurethread

import (
	_ "embed"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

var (
	//go:embed thread.go
	loopSource layout.Source
	//go:embed checked_gen.go
	source layout.Source
)

func (t *thread) Outline() layout.Thread {
	drop := source.Func(layout.FuncName(makersChecked[isa.Drop]))
	return layout.Thread{Holds: layout.Closures, Next: append(loopSource.Func("run"), drop...)}
}

func (t *thread) DescribeSlot(slot *layout.Slot, in codecache.Instr, _ uint32) {
	slot.ByClosure(in.Pos, t.state.closures[in.Pos-1], t.measure(in.Op), loopSource+source)
}
