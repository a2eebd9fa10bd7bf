//go:build !windows

package bench

import "time"

var epoch = time.Now()

// now reads a monotonic clock with an arbitrary zero.
func now() time.Duration { return time.Since(epoch) }
