// Package worker runs "beetle bench" in other processes and merges the results.
//
// A worker prints each sample as soon as it has it, and stops when its standard
// input ends. So however it is cut off, by Ctrl-C or by a lost connection, the
// finished samples are already home and no process is left measuring.
package worker

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// WatchInput returns a context that ends when a worker's input does.
func WatchInput(ctx context.Context, input io.Reader) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		_, _ = io.Copy(io.Discard, input) // an error is an end too
		cancel()
	}()
	return ctx
}

// IsOwnStream reports whether path names one of this process's open files,
// which a child process does not share.
func IsOwnStream(path string) bool {
	return path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/")
}

// Run runs a worker, sends it input, and copies its whole lines to results. Its
// progress and warnings go to log, and its last words become the error.
func Run(ctx context.Context, command []string, input []byte, results io.Writer, log func(string)) error {
	return converse(ctx, command, input, func(line string, _ io.Writer) error {
		_, err := io.WriteString(results, line+"\n")
		return err
	}, log)
}

// converse is Run for a caller that may answer a line on the worker's input.
// If hear fails, the worker is stopped.
func converse(ctx context.Context, command []string, input []byte, hear func(line string, input io.Writer) error, log func(string)) error {
	var last string
	var writeErr error
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	cmd.Stdout = &lineWriter{each: func(line string) {
		if writeErr != nil {
			return
		}
		if writeErr = hear(line, stdin); writeErr != nil {
			stdin.Close()
		}
	}}
	cmd.Stderr = &lineWriter{each: func(line string) {
		if cause, final := strings.CutPrefix(line, "beetle: "); final {
			last = cause
		} else {
			log(line)
		}
	}}
	cmd.Cancel, cmd.WaitDelay = stdin.Close, 5*time.Second
	if err := cmd.Start(); err != nil {
		return err
	}
	_, _ = stdin.Write(input) // a worker that does not read it fails, and says why
	if err = cmd.Wait(); err != nil && last != "" {
		err = &failure{last, err}
	}
	return cmp.Or(writeErr, Blame(ctx, err))
}

// Blame returns a child process's error, or the interruption that caused it.
// Ctrl-C reaches the child too, which may be gone a moment before ctx ends.
func Blame(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(100 * time.Millisecond):
		return err
	}
}

// A failure is an exit status, told in the worker's words.
type failure struct {
	cause string
	exit  error
}

func (f *failure) Error() string { return f.cause }
func (f *failure) Unwrap() error { return f.exit }

// A lineWriter passes on whole lines, and drops one that is cut off.
type lineWriter struct {
	each    func(string)
	partial []byte
}

func (w *lineWriter) Write(p []byte) (int, error) {
	w.partial = append(w.partial, p...)
	for {
		line, rest, whole := bytes.Cut(w.partial, []byte("\n"))
		if !whole {
			return len(p), nil
		}
		w.each(strings.TrimSuffix(string(line), "\r"))
		w.partial = rest
	}
}

// A Merger joins the results of several workers, so that none of them inherits
// a configuration line from the one before.
type Merger struct {
	W       io.Writer
	set     []string // the keys that have a value
	heading string   // to come before the next line
}

// Begin starts a worker's block with a configuration line, unless it stays empty.
func (m *Merger) Begin(key string, value any) { m.heading = fmt.Sprintf("%s: %v\n", key, value) }

// Write takes one whole line.
func (m *Merger) Write(line []byte) (int, error) {
	var text strings.Builder
	if m.heading != "" {
		for _, key := range m.set {
			text.WriteString(key + ":\n")
		}
		text.WriteString(m.heading)
		m.set, m.heading = nil, ""
	}
	text.Write(line)
	// Lines go singly, because W may be another Merger.
	for line := range strings.Lines(text.String()) {
		key, _, ok := strings.Cut(line, ": ")
		if ok && !strings.ContainsAny(key, " \t") && !slices.Contains(m.set, key) {
			m.set = append(m.set, key)
		}
		if _, err := io.WriteString(m.W, line); err != nil {
			return 0, err
		}
	}
	return len(line), nil
}
