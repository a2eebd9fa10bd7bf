package fusion

import "github.com/beetlelab/beetle/internal/engine/core"

// Slack is how many cells a superinstruction may use beyond each end of what
// [core.State] promises. With it, one that leaves SP where it was checks nothing.
const Slack = 3

// WithSlack calls run with the limits of SP drawn in by [Slack], unless SP
// would then be outside them.
func WithSlack(s *core.State, run func()) {
	const bytes = 4 * Slack
	if s.SP < s.SPMin+bytes || s.SP+bytes > s.SPMax {
		return
	}
	s.SPMin, s.SPMax = s.SPMin+bytes, s.SPMax-bytes
	run()
	s.SPMin, s.SPMax = s.SPMin-bytes, s.SPMax+bytes
}
