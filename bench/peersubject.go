package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

const (
	// A peer's calls should last this many times as long as its start-up.
	startUpMultiple = 10
	maxPeerCalls    = 1 << 24
	maxPeerOutput   = 64 << 20 // from the measured calls of one process
	maxPeerChatter  = 4 << 20  // anything else that it prints
)

// A peerSubject is a program on a peer. A sample is the difference between a
// process that loads the program and calls main, and one that only loads it.
type peerSubject struct {
	peer    Peer
	task    *peerTask
	warn    func(string)
	dir     string   // for the driver
	paths   []string // of the program
	calls   int      // in one process
	leftOut bool
}

// warmUp writes the peer's files and chooses the number of calls.
func (s *peerSubject) warmUp(ctx context.Context) (err error) {
	if s.task.want.output.size > maxPeerOutput {
		return fmt.Errorf("the program prints more than the limit of %d MiB", maxPeerOutput>>20)
	}
	if len(s.task.args) > 0 && !s.peer.isGforth() {
		return errors.New("only Gforth is known to take a program's arguments")
	}
	if s.dir, err = os.MkdirTemp("", "beetle-peer-"); err != nil {
		return err
	}
	if err := s.place(); err != nil {
		return err
	}
	if s.peer, err = s.peer.withRoom(ctx, s.dir, s.task.memory); err != nil {
		return err
	}
	startUp := time.Duration(1<<63 - 1)
	for range 3 { // The first may have to read the peer from disk.
		elapsed, err := s.run(ctx, 0)
		if err != nil {
			return err
		}
		startUp = min(startUp, elapsed)
	}
	return s.chooseCalls(ctx, startUp)
}

// place finds each source, or writes a copy that the peer can read.
func (s *peerSubject) place() (err error) {
	for i, source := range s.task.sources {
		path := filepath.Join(s.dir, fmt.Sprintf("program%d.fs", i+1))
		if source.path != "" {
			path, err = filepath.Abs(source.path)
		} else {
			err = os.WriteFile(path, []byte(source.text+"\n"), 0o600)
		}
		if err != nil {
			return err
		}
		s.paths = append(s.paths, path)
	}
	return nil
}

func (s *peerSubject) chooseCalls(ctx context.Context, startUp time.Duration) error {
	target := max(peerSampleTime, startUpMultiple*startUp)
	most := 1
	if s.task.repeatable {
		most = int(min(maxPeerCalls, maxPeerOutput/max(1, s.task.want.output.size)))
	}
	var work time.Duration
	for calls := 1; ; {
		elapsed, err := s.run(ctx, calls)
		if err != nil && s.calls != 1 {
			return err
		}
		if err != nil {
			break // One call works and two do not: main may end in BYE.
		}
		s.calls, work = calls, elapsed-startUp
		if work >= target || calls == most {
			break
		}
		growth := min(100, 1.2*float64(target)/float64(max(work, 1)))
		calls = min(most, int(float64(calls)*growth)+1)
	}
	if work < 2*startUp {
		return fmt.Errorf("the program is too short to tell from a start-up of %v; define a main that can be called repeatedly", startUp.Round(time.Microsecond))
	}
	return nil
}

// run times a process that does the operation so many times, and checks it.
func (s *peerSubject) run(ctx context.Context, calls int) (time.Duration, error) {
	driver := filepath.Join(s.dir, "driver.fs")
	if err := os.WriteFile(driver, []byte(s.task.driver(s.paths, calls)), 0o600); err != nil {
		return 0, err
	}
	const slowestCycle = 200 * time.Nanosecond
	timeout := peerPatience + time.Duration(calls)*time.Duration(s.task.want.cycles)*slowestCycle
	limit := maxPeerChatter + calls*int(s.task.want.output.size)
	printed, elapsed, err := runBounded(ctx, append(s.peer.arguments(driver), s.task.args...), s.task.input, timeout, limit)
	if err != nil {
		return 0, err
	}
	return elapsed, s.task.check(printed, calls)
}

func (s *peerSubject) measure(ctx context.Context, _ int) (sample, error) {
	if s.leftOut {
		return sample{}, errPeerLeftOut
	}
	startUp, err := s.run(ctx, 0)
	if err != nil {
		return sample{}, s.excuse(ctx, err)
	}
	whole, err := s.run(ctx, s.calls)
	if err != nil {
		return sample{}, s.excuse(ctx, err)
	}
	if whole <= startUp {
		s.warn(fmt.Sprintf("loses a sample on %s, which took longer to start than to run it", s.peer.Name))
		return sample{}, errPeerLeftOut
	}
	perCall := float64(whole-startUp) / float64(s.calls)
	return sample{ops: s.calls, metrics: []metric{{perCall, "ns/op"}}}, nil
}

// excuse turns the peer's failure into a warning, so that the others carry on.
func (s *peerSubject) excuse(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, errPeerSignalled) {
		// Ctrl-C reaches the peer too, and may end it before it ends ctx.
		select {
		case <-ctx.Done():
		case <-time.After(100 * time.Millisecond):
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	s.leftOut = true
	s.warn(fmt.Sprintf("is left out on %s: %v", s.peer.Name, err))
	return errPeerLeftOut
}

func (s *peerSubject) close() error { return os.RemoveAll(s.dir) }

// A peer's sample must be long beside the noise in the start-up that is subtracted from it.
const peerSampleTime = 60 * time.Millisecond
