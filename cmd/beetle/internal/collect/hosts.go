package collect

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

// ErrHostFailed means that the samples that did come home are sound.
var ErrHostFailed = errors.New("not every host finished")

// Hosts are machines that ssh reaches.
type Hosts struct {
	Names     []string
	SSHConfig string   // a file for ssh, if not empty
	Send      []string // files and folders that the programs need
}

// Check refuses a name that is malformed or repeated.
func (h Hosts) Check() error {
	for i, name := range h.Names {
		if err := (remote.Host{Name: name}).Check(); err != nil {
			return err
		}
		if slices.Contains(h.Names[:i], name) {
			return fmt.Errorf("--host %s is given twice", name)
		}
	}
	return nil
}

// OnHosts takes the hosts, which must have passed Check, in turn, since two names
// may share one machine.
func OnHosts(ctx context.Context, w io.Writer, o Options, hosts Hosts) error {
	if _, err := exec.LookPath("ssh"); err != nil {
		return errors.New("--host needs ssh, and there is none on the PATH")
	}
	job, err := remote.NewJob(o.plan(nil, ""), o.Bench.Files, o.Bench.Input, hosts.Send)
	if err != nil {
		return err
	}
	return inBuildDir(func(dir string) error { return o.onEach(ctx, w, dir, hosts, job) })
}

func (o Options) onEach(ctx context.Context, w io.Writer, dir string, hosts Hosts, job remote.Job) error {
	merged := &worker.Merger{W: w}
	var failed []string
	verdict := ErrHostFailed
	for _, name := range hosts.Names {
		merged.Begin("host", name)
		var results bytes.Buffer
		err := o.onHost(ctx, dir, remote.Host{Name: name, Config: hosts.SSHConfig}, job, &results)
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
		o.Log(fmt.Sprintf("%s: failed: %v", name, err))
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

func (o Options) onHost(ctx context.Context, dir string, host remote.Host, job remote.Job, w io.Writer) error {
	target, err := host.Platform(ctx)
	if err != nil {
		return err
	}
	programs, err := o.build(ctx, dir, target)
	if err != nil {
		return fmt.Errorf("it is %v: %w", target, err)
	}
	for _, path := range programs[:o.Layouts] {
		program, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		job.Layouts = append(job.Layouts, program)
	}
	return host.Run(ctx, programs[0], job, w, func(line string) { o.Log(host.Name + ": " + line) })
}
