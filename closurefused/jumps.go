package closurefused

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
)

func (t *thread) Jumps(report func(layout.Jump)) func(codecache.Hop) {
	return codecache.OneJump(report, layout.EntrySite, func(in *codecache.Instr) uint32 { return uint32(t.tokens[in.Pos-1]) })
}
