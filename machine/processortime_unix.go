//go:build unix

package machine

import (
	"syscall"
	"time"
)

func (hostClock) ProcessorTime() (user, system time.Duration, err error) {
	var usage syscall.Rusage
	err = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano()), time.Duration(usage.Stime.Nano()), err
}
