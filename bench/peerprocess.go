package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/beetlelab/beetle/machine"
)

// peerPatience is how long a peer may take to start and load a program.
const peerPatience = 30 * time.Second

// gforthRoom is the size of an installed Gforth's dictionary.
const gforthRoom = "32M"

var errPeerSignalled = errors.New("it was killed")

// arguments returns the command that makes the peer interpret a file.
func (p Peer) arguments(file string) []string {
	args := slices.Clone(p.Command)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "{}", file)
	}
	if slices.Equal(args, p.Command) {
		return append(args, file)
	}
	return args
}

func (p Peer) program() string { return strings.TrimSuffix(filepath.Base(p.Command[0]), ".exe") }

func (p Peer) isGforth() bool { return strings.HasPrefix(p.program(), "gforth") }

// version is what a well-known system says of itself. Any other is described by
// its command, since there is no telling what it would make of an option.
func (p Peer) version(ctx context.Context) string {
	var ask []string
	switch {
	case p.isGforth():
		ask = []string{p.Command[0], "--version"}
	case p.program() == "pforth":
		ask = []string{p.Command[0]}
	}
	text := strings.Join(p.Command, " ")
	if ask != nil {
		ctx, cancel := context.WithTimeout(ctx, peerPatience)
		defer cancel()
		out := &boundedOutput{limit: 4096, overflow: cancel}
		cmd := exec.CommandContext(ctx, ask[0], ask[1:]...)
		cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = strings.NewReader("bye\n"), out, out, time.Second
		if cmd.Run() == nil {
			text, _, _ = strings.Cut(strings.TrimSpace(string(out.data)), "\n")
		}
	}
	return strings.Join(strings.Fields(text), " ") + p.codeCopying(ctx)
}

// codeCopying says whether a Gforth, with the options that it was given, copies machine
// code instead of threading it. Its metrics give the size of what it copied for its own image.
func (p Peer) codeCopying(ctx context.Context) string {
	if !p.isGforth() {
		return ""
	}
	ctx, cancel := context.WithTimeout(ctx, peerPatience)
	defer cancel()
	args := slices.Concat([]string{"--print-metrics"}, p.arguments(os.DevNull)[1:], []string{"-e", "bye"})
	out := &boundedOutput{limit: maxPeerChatter, overflow: cancel}
	cmd := exec.CommandContext(ctx, p.Command[0], args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = out, out, time.Second
	if cmd.Run() != nil {
		return ""
	}
	return copyingInMetrics(string(out.data))
}

func copyingInMetrics(metrics string) string {
	_, rest, _ := strings.Cut(metrics, "code size =")
	var size int
	if _, err := fmt.Sscan(rest, &size); err != nil {
		return ""
	}
	if size == 0 {
		return " without code copying"
	}
	return " with code copying"
}

// withRoom gives pForth a dictionary, saved in dir, that is as large as
// Beetle's memory. Its own has a few dozen kilobytes free, and no option sets that.
// An installed Gforth's dictionary grows with memory, twice over for its wider cells.
func (p Peer) withRoom(ctx context.Context, dir string, memory uint32) (Peer, error) {
	if i := slices.Index(p.Command, gforthRoom); p.isGforth() && i > 0 && memory > machine.DefaultMemory {
		return Peer{p.Name, slices.Replace(slices.Clone(p.Command), i, i+1, fmt.Sprint(memory>>9, "k"))}, nil
	}
	if p.program() != "pforth" || slices.ContainsFunc(p.Command, func(arg string) bool { return strings.HasPrefix(arg, "-d") }) {
		return p, nil
	}
	script, dictionary := filepath.Join(dir, "grow.fs"), filepath.Join(dir, "large.dic")
	source := fmt.Sprintf("%d code-size !  1000000 headers-size !\ncreate beetle-dic %d c,\n%sbeetle-dic save-forth bye\n",
		max(16_000_000, memory), len(dictionary), spell(dictionary))
	if err := os.WriteFile(script, []byte(source), 0o600); err != nil {
		return p, err
	}
	if _, _, err := runBounded(ctx, p.arguments(script), nil, peerPatience, maxPeerChatter); err != nil {
		return p, fmt.Errorf("saving a larger dictionary: %w", err)
	}
	return Peer{p.Name, slices.Insert(slices.Clone(p.Command), 1, "-d"+dictionary)}, nil
}

// runBounded times a command, and returns its standard output.
func runBounded(ctx context.Context, args []string, input []byte, timeout time.Duration, limit int) ([]byte, time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	stdout := &boundedOutput{limit: limit, overflow: cancel}
	stderr := &boundedOutput{limit: maxPeerChatter, overflow: cancel}
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = stdout, stderr, time.Second
	if len(input) > 0 {
		cmd.Stdin = bytes.NewReader(input)
	}
	start := now()
	err := cmd.Run()
	elapsed := now() - start
	switch {
	case stdout.full || stderr.full:
		err = errors.New("it printed too much and was stopped")
	case err == nil:
		return stdout.data, elapsed, nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		err = fmt.Errorf("it did not finish in %v", timeout.Round(time.Millisecond))
	case cmd.ProcessState != nil && !cmd.ProcessState.Exited():
		err = fmt.Errorf("%w (%w)", errPeerSignalled, err)
	}
	return nil, 0, fmt.Errorf("%w%s", err, excerpt(append(stderr.data, stdout.data...)))
}

// boundedOutput keeps output up to a limit, and calls overflow beyond it.
type boundedOutput struct {
	data     []byte
	limit    int
	full     bool
	overflow func()
}

func (b *boundedOutput) Write(p []byte) (int, error) {
	if b.full = b.full || len(b.data)+len(p) > b.limit; b.full {
		b.overflow()
	} else {
		b.data = append(b.data, p...)
	}
	return len(p), nil
}
