package tokenfused

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
)

func (t *thread) Jumps(report func(layout.Jump)) func(codecache.Hop) {
	return codecache.OneJump(report, layout.SharedSite, func(in *codecache.Instr) uint32 { return t.words[in.Pos/wordSize] })
}
