package closurefused

import (
	"testing"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/fusion"
)

// LogTokens makes every closure that is made during the test log its token when it runs.
func LogTokens(t *testing.T, log *[]uint32) {
	plain := makers
	t.Cleanup(func() { makers = plain })
	for token, maker := range plain {
		makers[token] = func(group fusion.Group, next closure, to *link) closure {
			made := maker(group, next, to)
			return func(s *state, mem core.Memory, sp, rp uint, top uint32, fuel int) (*state, core.Memory, uint, uint, uint32, int, closure) {
				*log = append(*log, uint32(token))
				return made(s, mem, sp, rp, top, fuel)
			}
		}
	}
}
