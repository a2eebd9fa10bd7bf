//go:build !linux

package bench

// Only Linux offers counters to an ordinary program.
type counters struct{}

func openCounters() *counters  { return nil }
func (*counters) read() counts { return counts{} }
func (*counters) close()       {}
