//go:build !unix

package machine

import "time"

var processStart = time.Now()

// ProcessorTime gives the time since the process started, which is all that is portable.
func (hostClock) ProcessorTime() (user, system time.Duration, err error) {
	return time.Since(processStart), 0, nil
}
