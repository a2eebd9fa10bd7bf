package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/cmd/beetle/internal/remote"
	"github.com/beetlelab/beetle/internal/worker"
)

// errHostFailed means that the samples that did come home are sound.
var errHostFailed = errors.New("not every host finished")

// onHosts takes the hosts in turn, since two names may share one machine.
func (c *collection) onHosts(ctx context.Context, w io.Writer, names []string) error {
	for i, name := range names {
		if err := (remote.Host{Name: name}).Check(); err != nil {
			return usageError{err}
		}
		if slices.Contains(names[:i], name) {
			return usageErrorf("--host %s is given twice", name)
		}
	}
	if _, err := exec.LookPath("ssh"); err != nil {
		return errors.New("--host needs ssh, and there is none on the PATH")
	}
	job, err := remote.NewJob(c.plan(nil, ""), c.opts.Files, c.opts.Input, c.list("send"))
	if err != nil {
		return err
	}
	merged := &worker.Merger{W: w}
	var failed []string
	verdict := errHostFailed
	for _, name := range names {
		merged.Begin("host", name)
		var results bytes.Buffer
		err := c.onHost(ctx, remote.Host{Name: name, Config: c.text("ssh-config")}, job, &results)
		for line := range bytes.Lines(results.Bytes()) {
			if _, err := merged.Write(line); err != nil {
				return err
			}
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err == nil {
			continue
		}
		c.log(fmt.Sprintf("%s: failed: %v", name, err))
		failed = append(failed, name)
		// Status 1 is beetle's own, where a lost connection gives 255.
		if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 && results.Len() > 0 {
			verdict = errors.New("a benchmark went wrong after some of its samples were taken")
		}
	}
	if len(failed) > 0 {
		return fmt.Errorf("%w: %s", verdict, strings.Join(failed, ", "))
	}
	return nil
}

func (c *collection) onHost(ctx context.Context, host remote.Host, job remote.Job, w io.Writer) error {
	target, err := host.Platform(ctx)
	if err != nil {
		return err
	}
	programs, err := c.build(ctx, target)
	if err != nil {
		return fmt.Errorf("it is %v: %w", target, err)
	}
	for _, path := range programs[:c.layouts] {
		program, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		job.Layouts = append(job.Layouts, program)
	}
	return host.Run(ctx, programs[0], job, w, func(line string) { c.log(host.Name + ": " + line) })
}
