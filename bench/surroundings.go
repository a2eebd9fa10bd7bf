package bench

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/cycleclock"
	"github.com/beetlelab/beetle/machine"
)

// surroundings are what a user's program meets outside its machine. They are
// rewound with it.
type surroundings struct {
	input bytes.Reader
	files watchedFiles
	clock watchedClock

	// These are as they were at the mark.
	inputRead int64
	time      cycleclock.Clock
}

// grant gives a machine what "beetle run" would, but with a clock that follows
// its cycles. The machine's engine must come from the factory that grant returns.
func (s *surroundings) grant(cfg *machine.Config, u *userProgram, factory engines.Factory) engines.Factory {
	s.input.Reset(u.input)
	s.files.FileSystem = machine.HostFiles()
	cfg.Memory, cfg.Input, cfg.Files, cfg.Clock = u.Memory, &s.input, &s.files, &s.clock
	cfg.Process = &machine.Process{Args: append([]string{"beetle"}, convert[string](u.Args)...), Getenv: os.Getenv}
	return s.clock.Around(factory)
}

// mark sets the state to which rewind goes back.
func (s *surroundings) mark() {
	s.inputRead = s.input.Size() - int64(s.input.Len())
	s.time, s.files.marked = s.clock.Clock, true
}

func (s *surroundings) rewind() error {
	s.clock.Clock = s.time
	_, err := s.input.Seek(s.inputRead, io.SeekStart)
	return err
}

// A watchedClock knows whether it has been read.
type watchedClock struct {
	cycleclock.Clock
	read bool
}

func (w *watchedClock) Now() (time.Time, error) {
	w.read = true
	return w.Clock.Now()
}

func (w *watchedClock) ProcessorTime() (user, system time.Duration, err error) {
	w.read = true
	return w.Clock.ProcessorTime()
}

// watchedFiles knows which files a program holds open after loading, and whether it changes any.
type watchedFiles struct {
	machine.FileSystem
	opened  []machine.File
	marked  bool
	changed bool // it has written, renamed or removed one
}

func (w *watchedFiles) Open(name string, flag int) (machine.File, error) {
	w.changed = w.changed || flag != os.O_RDONLY
	file, err := w.FileSystem.Open(name, flag)
	if err == nil && !w.marked {
		w.opened = append(slices.DeleteFunc(w.opened, isClosed), file)
	}
	return file, err
}

func (w *watchedFiles) Rename(from, to string) error {
	w.changed = true
	return w.FileSystem.Rename(from, to)
}

func (w *watchedFiles) Remove(name string) error {
	w.changed = true
	return w.FileSystem.Remove(name)
}

func (w *watchedFiles) anyOpen() bool {
	w.opened = slices.DeleteFunc(w.opened, isClosed)
	return len(w.opened) > 0
}

func isClosed(file machine.File) bool {
	_, err := file.Seek(0, io.SeekCurrent)
	return errors.Is(err, os.ErrClosed)
}
