package bench

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/beetlelab/beetle/engines"
)

const (
	// A run as long as this is a sample in itself, and once is enough to warm it up.
	slowRun = time.Second / 2
	// A shorter wait than this is not worth an estimate.
	longWait = 20 * time.Second
)

// findings are what one run of a user's program shows.
type findings struct {
	loading, run time.Duration
	// selfContained means that loading ends in BYE or calls main, so it is all of a real run.
	selfContained bool
	warnings      []string
}

func (f *findings) warnf(format string, args ...any) {
	f.warnings = append(f.warnings, fmt.Sprintf(format, args...))
}

func (f *findings) noteReason(reason int32) {
	if reason != 0 {
		f.warnf("halts with reason code %d: if that means failure, the time is that of a failed run", reason)
	}
}

// study runs a user's program once, to settle what its operation is and to see
// how long that takes. It keeps the loaded program for prepare if it can.
func (p *program) study(ctx context.Context, kind engines.Kind) error {
	f := &findings{}
	p.findings = f
	start := now()
	s, err := p.open(ctx, kind)
	if err != nil {
		return err
	}
	f.loading = now() - start
	loaded, isForth := s.image.(*forthImage)
	f.selfContained = isForth && loaded.callsMain() && (loaded.exit != nil || runsItself(p.user.texts[0].text))
	if isForth && loaded.exit != nil {
		f.noteReason(loaded.exit.Reason)
		if !f.selfContained {
			f.warnf("ends while it loads, so a real run would not reach the code that is measured")
		}
	}
	onlyLoads := func() error {
		p.user.Script.Whole, p.user.Script.OnlyLoads = true, true
		f.loading, f.run = 0, f.loading
		return s.close()
	}
	switch {
	case isForth && loaded.callsMain() && loaded.main == 0:
		return onlyLoads()
	case f.selfContained && (s.world.inputRead > 0 || len(p.user.Args) > 0 || s.holdsFiles):
		return onlyLoads() // A second call of main would find them used up.
	case s.holdsFiles:
		f.warnf("leaves a file open after loading, which cannot be rewound, so loading is part of every run")
		p.user.Script.Whole, f.loading = true, 0
		if err := s.close(); err != nil {
			return err
		}
		if s, err = p.open(ctx, kind); err != nil {
			return err
		}
	}
	_, err = s.runOnce(ctx)
	switch {
	case err == nil:
		p.studied, f.run = s, s.lastRun
		if !isForth || loaded.exit == nil || s.got.reason != loaded.exit.Reason {
			f.noteReason(s.got.reason)
		}
		return nil
	case f.selfContained && ctx.Err() == nil:
		f.warnf("is measured whole, because its main fails when it is called after loading: %v", err)
		return onlyLoads()
	}
	return errors.Join(err, s.close())
}

// coldEveryRun reports whether warming up would gain nothing and cost much:
// each run of the program compiles it afresh, and is long.
func (p *program) coldEveryRun() bool {
	return p.findings != nil && p.user.Script != nil && p.user.Script.Whole && p.findings.run >= slowRun
}

// wait estimates how long the comparison will spend on p, if every engine and
// peer is as fast as the one that was studied.
func (c *comparison) wait(p *program) time.Duration {
	f, count := p.findings, time.Duration(c.opts.Count)
	once, engineCount := f.loading+f.run, time.Duration(len(c.enginesFor(p)))
	total := engineCount * count * max(f.run, p.identity().sampleTime())
	if !p.coldEveryRun() {
		total += (engineCount - 1) * once
	}
	total += time.Duration(len(c.opts.Peers)) * (count + 1) * (f.loading + once)
	if f.selfContained && f.loading > 0 {
		once = f.loading
	}
	if !c.opts.NoFirstRuns {
		total += time.Duration(len(c.opts.Engines)) * count * once
	}
	return total
}

// study runs each of the user's programs once, before anything else, so that a
// mistake or a long wait is known early.
func (c *comparison) study(ctx context.Context, programs []*program) error {
	for _, p := range programs {
		t := &trial{id: p.identity(), engine: c.opts.Engines[0].Name}
		c.announce(t, "")
		if err := p.study(ctx, c.opts.Engines[0]); err != nil {
			return t.explain(err)
		}
		for _, warning := range p.findings.warnings {
			c.announce(t, warning)
		}
		if wait := c.wait(p); c.opts.Progress != nil && (wait >= longWait || p.findings.loading+p.findings.run >= time.Second) {
			c.opts.Progress(Progress{Rounds: c.opts.Count, Benchmark: p.name, Engine: t.engine, Wait: wait})
		}
	}
	return nil
}
