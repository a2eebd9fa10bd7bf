//go:build unix

package console

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

const hasJobControl = true

// stopJob stops every process of the job, and returns when they go on.
func stopJob() error {
	resumed := make(chan os.Signal, 1)
	signal.Notify(resumed, syscall.SIGCONT)
	defer signal.Stop(resumed)
	if err := syscall.Kill(0, syscall.SIGTSTP); err != nil {
		return err
	}
	// This thread may run on for a moment. With no shell to resume it, a job does not stop at all.
	select {
	case <-resumed:
	case <-time.After(time.Second / 4):
	}
	return nil
}

// onResume calls f whenever the process goes on after a stop.
func onResume(f func()) (cancel func()) {
	resumed := make(chan os.Signal, 1)
	signal.Notify(resumed, syscall.SIGCONT)
	go func() {
		for range resumed {
			f()
		}
	}()
	return func() { signal.Stop(resumed); close(resumed) }
}
