package closurethread

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
)

func (*thread) Jumps(report func(layout.Jump)) func(codecache.Hop) {
	return codecache.OneJump(report, layout.EntrySite, codecache.OpcodeOf)
}
