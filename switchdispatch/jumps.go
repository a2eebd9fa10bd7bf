package switchdispatch

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/machine"
)

func (described) Follow(m *machine.Machine, report func(layout.Jump)) func() {
	return codecache.FollowCells(m, report, layout.SharedSite)
}
