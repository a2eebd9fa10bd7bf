package bench

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/engines"
)

// A Peer is another Forth system, run as a command on the same source as the
// engines. One that fails a program gets a warning and is left out of it.
//
// A sample calls main often enough to last 60 ms and ten times the peer's start-up.
// There is one call if a second gives another result or differs by over 1% in cycles,
// and with no main the whole file is timed once. A peer is left out if the work cannot
// last twice its start-up. It is stopped after 30 s plus 200 ns for each Beetle cycle,
// or 4 MiB past what the program should print, which may be 64 MiB.
//
// Peers do not run object modules, or programs that hold a file open after loading.
// [Options.Code] takes the place of main and is evaluated a line at a time.
// [Options.Input] is the standard input. Only Gforth takes [Options.Args], so they
// leave other peers out. The dictionary of an installed Gforth grows with
// [Options.Memory], as does pForth's unless its command has -d.
//
// A pipe, or a file with CRLF, a byte-order mark or UTF-16, reaches the peer as a
// clean copy in another folder. pForth looks for included files in the current directory.
type Peer struct {
	// Name stands where an engine's does. It is lower-case letters, digits, _
	// and -, and starts with a letter.
	Name string
	// Command is a program and its arguments, run without a shell. Each {} is
	// replaced by the path of a Forth file; with no {}, the path comes last.
	Command []string
}

// InstalledPeers returns the well-known Forth systems that are on the PATH.
func InstalledPeers() []Peer {
	peers := []Peer{
		{"gforth-fast", []string{"gforth-fast", "-m", gforthRoom, "{}"}},
		{"gforth", []string{"gforth", "-m", gforthRoom, "{}"}},
		{"gforth-itc", []string{"gforth-itc", "-m", gforthRoom, "{}"}},
		{"pforth", []string{"pforth", "-q", "{}"}},
	}
	return slices.DeleteFunc(peers, func(p Peer) bool {
		_, err := exec.LookPath(p.Command[0])
		return err != nil
	})
}

// ErrBadPeer is wrapped by the error for a [Peer] that cannot be used.
var ErrBadPeer = errors.New("bad peer")

// errPeerLeftOut means that there is no sample, and that the user knows why.
var errPeerLeftOut = errors.New("the peer was left out")

func (p Peer) check(taken []string) error {
	const letters = "abcdefghijklmnopqrstuvwxyz"
	switch {
	case p.Name == "" || !strings.Contains(letters, p.Name[:1]) || strings.Trim(p.Name, letters+"0123456789_-") != "":
		return fmt.Errorf("%w %q: a name is lower-case letters, digits, _ and -, and starts with a letter", ErrBadPeer, p.Name)
	case strings.HasSuffix(strings.TrimRight(p.Name, "0123456789"), "-"):
		return fmt.Errorf("%w %q: in a result, a final -NUMBER would be read as GOMAXPROCS", ErrBadPeer, p.Name)
	case slices.Contains(taken, p.Name):
		return fmt.Errorf("%w %q: an engine or another peer has that name", ErrBadPeer, p.Name)
	case len(p.Command) == 0:
		return fmt.Errorf("%w %q: it has no command", ErrBadPeer, p.Name)
	}
	if _, err := exec.LookPath(p.Command[0]); err != nil {
		return fmt.Errorf("%w %q: %w", ErrBadPeer, p.Name, err)
	}
	return nil
}

// addPeers adds a trial for each peer to the row of each program.
func (c *comparison) addPeers(ctx context.Context, benchmarks []benchmark) error {
	if len(c.opts.Peers) == 0 {
		return nil
	}
	var names, taken []string
	for _, kind := range append(engines.All(), c.opts.Engines...) {
		taken = append(taken, kind.Name)
	}
	for _, peer := range c.opts.Peers {
		if err := peer.check(append(taken, names...)); err != nil {
			return err
		}
		names = append(names, peer.Name)
	}
	c.header += "peers: " + strings.Join(names, ",") + "\n"
	for _, peer := range c.opts.Peers {
		c.header += fmt.Sprintf("peer-%s: %s\n", peer.Name, peer.version(ctx))
	}
	for _, b := range benchmarks {
		if p, ok := b.(*program); ok {
			if err := c.addPeersTo(ctx, p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *comparison) addPeersTo(ctx context.Context, p *program) error {
	row := slices.IndexFunc(c.rows, func(row []*trial) bool { return len(row) > 0 && row[0].id == p.identity() })
	task, err := newPeerTask(ctx, p, c.opts.Engines[0])
	if err != nil {
		if ctx.Err() == nil {
			c.announce(c.rows[row][0], "is not run on peers: "+err.Error())
		}
		return ctx.Err()
	}
	if task.readsClock {
		c.announce(c.rows[row][0], "reads the clock, which is real on a peer, so what a peer prints is not checked")
	}
	for _, peer := range c.opts.Peers {
		t := &trial{id: p.identity(), engine: peer.Name, ops: 1}
		s := &peerSubject{peer: peer, task: task, warn: func(text string) { c.announce(t, text) }}
		t.subject = s
		c.rows[row] = append(c.rows[row], t)
		c.announce(t, "")
		if err := s.excuse(ctx, s.warmUp(ctx)); err != nil && !errors.Is(err, errPeerLeftOut) {
			return err
		}
	}
	return nil
}

// A peerTask is a program as a peer must run it.
type peerTask struct {
	sources    []peerSource
	code, args []string
	input      []byte
	memory     uint32
	onlyLoads  bool // the operation is loading the sources
	repeatable bool // a second operation does the same work as the first
	readsClock bool
	want       outcome
}

type peerSource struct {
	text string
	path string // where text is, if a peer can read it as it lies
}

// newPeerTask studies a program on an engine.
func newPeerTask(ctx context.Context, p *program, kind engines.Kind) (*peerTask, error) {
	task, err := describeForPeers(p)
	if err != nil {
		return nil, err
	}
	s, err := p.start(ctx, kind)
	if err != nil {
		return nil, err
	}
	defer s.close()
	run := func() error {
		s.got = outcome{}
		s.meter.take()
		err := s.image.run(ctx, &s.got)
		s.got.cycles = s.meter.take().cycles
		return err
	}
	if err := run(); err != nil {
		return nil, err
	}
	task.want, task.readsClock = s.got, s.world.clock.read
	// Nothing rewinds a peer, so a main that sorts its data in place, say,
	// would have an easier time on every call but the first.
	if !task.onlyLoads && run() == nil {
		drift := float64(s.got.cycles) / float64(task.want.cycles)
		if s.got.cycles = task.want.cycles; task.readsClock {
			s.got.output = task.want.output
		}
		task.repeatable = 0.99 < drift && drift < 1.01 && s.got.differenceFrom(&task.want) == ""
	}
	return task, ctx.Err()
}

func describeForPeers(p *program) (*peerTask, error) {
	switch u := p.user; {
	case u == nil && p.name == minimalName:
		return nil, errors.New("it is bForth, not Forth source")
	case u == nil:
		return &peerTask{sources: []peerSource{{text: workload{name: p.name}.source()}}}, nil
	case u.Script == nil:
		return nil, errors.New("it is an object module")
	case u.Script.Whole && !u.Script.OnlyLoads:
		return nil, errors.New("it holds a file open")
	default:
		return &peerTask{
			sources: u.texts, code: convert[string](u.Script.Code), args: convert[string](u.Args),
			input: u.input, memory: u.Memory, onlyLoads: u.Script.OnlyLoads,
		}, nil
	}
}
