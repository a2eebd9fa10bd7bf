package bench

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/beetlelab/beetle/engines"
)

const firstRunFamily, firstRunChoice = "FirstRun", "firstrun"

// A firstRun measures a program as most are run: its operation makes a machine
// and an engine, loads the program and runs it once.
type firstRun struct {
	of      *program
	command []string // see Options.FirstRunCommand
	referee referee
}

func (f *firstRun) identity() identity {
	id := f.of.identity()
	id.family = firstRunFamily
	return id
}

func (f *firstRun) prepare(_ context.Context, kind engines.Kind) (subject, error) {
	return firstRunner{f, kind}, nil
}

// whole returns the program with loading as a part of its run.
func (f *firstRun) whole() *program {
	p := f.of
	if p.user == nil || p.user.Script == nil {
		return p
	}
	user, script := *p.user, *p.user.Script
	script.Whole, script.OnlyLoads = true, script.OnlyLoads || p.findings.selfContained
	user.Script = &script
	return user.program(p.name, p.version)
}

type firstRunner struct {
	*firstRun
	kind engines.Kind
}

// A soleRun is the outcome and the cost of a program's first run.
type soleRun struct {
	got           outcome
	elapsed, host time.Duration
	process       time.Duration // that starting and ending a process added to elapsed
}

func (r firstRunner) measure(ctx context.Context, ops int) (sample, error) {
	var total soleRun
	for range ops {
		one, err := r.once(ctx)
		if err == nil {
			err = r.of.check(&r.referee, r.kind.Name, &one.got)
		}
		if err != nil {
			return sample{}, err
		}
		total = soleRun{one.got, total.elapsed + one.elapsed, total.host + one.host, total.process + one.process}
	}
	whole := total.elapsed + total.process
	metrics := []metric{{float64(whole) / float64(ops), "ns/op"}, hostShare(total.host, whole)}
	if len(r.command) > 0 {
		metrics = append(metrics, metric{float64(total.process) / float64(ops), "process-ns"})
	}
	return sample{ops, metrics, total.got.cycles}, nil
}

func (r firstRunner) once(ctx context.Context) (soleRun, error) {
	if len(r.command) > 0 {
		return runInProcess(ctx, r.command, r.whole(), r.kind.Name)
	}
	debug.FreeOSMemory() // so that the machine's pages are fresh, as a new process's are
	return runAlone(ctx, r.whole(), r.kind)
}

func (firstRunner) close() error { return nil }

// runAlone loads and runs a program, with nothing done to prepare for a second run.
func runAlone(ctx context.Context, p *program, kind engines.Kind) (soleRun, error) {
	start := now()
	s, err := p.start(ctx, kind)
	if err != nil {
		return soleRun{}, err
	}
	err = s.image.run(ctx, &s.got)
	if closeErr := s.close(); err == nil {
		err = closeErr
	}
	total := s.meter.take()
	s.got.cycles = total.cycles
	return soleRun{got: s.got, elapsed: now() - start, host: total.host}, err
}
