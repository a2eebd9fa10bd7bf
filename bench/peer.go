package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/machine"
)

// A Peer is another Forth system, run as a command on the same source as the
// engines. One that fails a program gets a warning and is left out of it.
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
		{"gforth-fast", []string{"gforth-fast", "-m", "32M", "{}"}},
		{"gforth", []string{"gforth", "-m", "32M", "{}"}},
		{"gforth-itc", []string{"gforth-itc", "-m", "32M", "{}"}},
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
	files := c.opts.Files
	for _, b := range benchmarks {
		p, ok := b.(*program)
		if !ok {
			continue
		}
		path := ""
		if p.result == nil {
			path, files = files[0], files[1:]
		}
		if err := c.addPeersTo(ctx, p, path); err != nil {
			return err
		}
	}
	return nil
}

func (c *comparison) addPeersTo(ctx context.Context, p *program, path string) error {
	row := slices.IndexFunc(c.rows, func(row []*trial) bool { return len(row) > 0 && row[0].id == p.identity() })
	task, err := newPeerTask(ctx, p, path, c.opts.Engines[0])
	if err != nil {
		if ctx.Err() == nil {
			c.announce(c.rows[row][0], "is not run on peers: "+err.Error())
		}
		return ctx.Err()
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
	source     string
	path       string // where source is, if a peer can read it as it lies
	hasMain    bool
	repeatable bool // a second call of main does the same work as the first
	want       outcome
}

// newPeerTask studies a program on an engine. The path is empty for a workload.
func newPeerTask(ctx context.Context, p *program, path string, kind engines.Kind) (*peerTask, error) {
	task := &peerTask{}
	if err := task.read(p.name, path); err != nil {
		return nil, err
	}
	var got outcome
	var stopwatch meter
	cfg := machine.Config{Output: &got.output}
	if path != "" {
		cfg.Files = machine.HostFiles()
	}
	loaded, err := p.load(ctx, cfg, stopwatch.around(kind))
	if err != nil {
		return nil, err
	}
	defer loaded.close()
	system, ok := loaded.(*forthImage)
	if !ok {
		return nil, errors.New("it is not Forth source")
	}
	run := func() error {
		got = outcome{}
		stopwatch.take()
		err := system.run(ctx, &got)
		got.cycles = stopwatch.take().cycles
		return err
	}
	if err := run(); err != nil {
		return nil, err
	}
	task.want, task.hasMain = got, system.interpret == nil
	// Nothing rewinds a peer, so a main that sorts its data in place, say,
	// would have an easier time on every call but the first.
	if task.hasMain && run() == nil {
		drift := float64(got.cycles) / float64(task.want.cycles)
		got.cycles = task.want.cycles
		task.repeatable = 0.99 < drift && drift < 1.01 && got.differenceFrom(&task.want) == ""
	}
	return task, ctx.Err()
}

func (t *peerTask) read(name, path string) error {
	if name == minimalName && path == "" {
		return errors.New("it is bForth, not Forth source")
	}
	if path == "" {
		t.source = workload{name: name}.source()
		return nil
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return cmp.Or(err, errors.New("it is not a regular file"))
	}
	data, _, err := readFile(path)
	if err != nil || machine.IsObject(data) {
		return cmp.Or(err, errors.New("it is an object module"))
	}
	if t.source, err = textfile.Decode(data); t.source == string(data) {
		t.path = path // so that the peer finds the files beside it
	}
	return err
}
