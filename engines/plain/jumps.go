package plain

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/machine"
)

func (interpreter) Follow(m *machine.Machine, report func(layout.Jump)) func() {
	return codecache.FollowCells(m, report, layout.SharedSite)
}

func (*thread[T]) Jumps(report func(layout.Jump)) func(codecache.Hop) {
	return codecache.OneJump(report, layout.SharedSite, codecache.OpcodeOf)
}
