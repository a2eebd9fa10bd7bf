package machine

import (
	"context"
	"time"

	"github.com/beetlelab/beetle/internal/routines"
)

// A Process is how a program was started.
type Process struct {
	// Args is the program's name and then its arguments.
	Args []string
	// Getenv returns the value of an environment variable. If nil, all are empty.
	Getenv func(name string) string
}

// A Clock tells a program the time, and lets it wait. An error from a method
// ends the run, and the method is called again if the run resumes.
type Clock interface {
	Now() (time.Time, error)
	// ProcessorTime returns the time spent in the program, and in the system for it.
	ProcessorTime() (user, system time.Duration, err error)
	Sleep(ctx context.Context, d time.Duration) error
}

// A Terminal tells a program about its Input and Output.
type Terminal interface {
	// KeyReady reports whether a byte of Input has arrived and is unread.
	KeyReady() (bool, error)
	// Size returns the size of the screen, or zeros if there is none.
	Size() (rows, columns int)
	// Flush shows what has been written. It is called before the program sleeps.
	Flush() error
}

// HostClock grants the real time.
func HostClock() Clock { return hostClock{} }

type hostClock struct{}

func (hostClock) Now() (time.Time, error) { return time.Now(), nil }

func (hostClock) Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (cfg Config) surroundings() routines.Surroundings {
	s := routines.Surroundings{Clock: cfg.Clock, Terminal: cfg.Terminal, Input: cfg.Input, Errors: cfg.Errors}
	if cfg.Process != nil {
		s.Args, s.Getenv = cfg.Process.Args, cfg.Process.Getenv
	}
	return s
}
