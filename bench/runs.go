package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/benchruns"
	"github.com/beetlelab/beetle/machine"
)

func init() { benchruns.Choose = chooseRuns }

func chooseRuns(ctx context.Context, options any, trial engines.Kind) (runs []benchruns.Run, err error) {
	opts := options.(Options)
	opts.NoFirstRuns = true
	chosen, _, err := choose(opts)
	if err != nil {
		return nil, err
	}
	for _, b := range chosen {
		id := b.identity()
		run := benchruns.Run{Family: id.family, Name: id.name, Version: id.version, Users: id.users}
		switch b := b.(type) {
		case *kernel:
			if id.family == "Sweep" {
				run.Name, run.Steps, run.MissRate = id.key+"="+id.name, b.extra, missRate
			}
			if err := b.more.assemble(); err != nil {
				return nil, err
			}
			run.Do = b.more.runOn
		case *program:
			if id.users {
				if err := b.settleOperation(ctx, trial); err != nil {
					return nil, fmt.Errorf("%s: %w", id.name, err)
				}
				run.Forth, run.Warnings = b.user.Script != nil, b.findings.warnings
			}
			run.Do = b.runOn
		default:
			continue // It runs a workload, and measures something else.
		}
		runs = append(runs, run)
	}
	return runs, nil
}

// settleOperation is study for a program that may never end.
func (p *program) settleOperation(ctx context.Context, kind engines.Kind) error {
	err := p.study(ctx, kind)
	switch {
	case p.studied != nil:
		err, p.studied = p.studied.close(), nil
	case errors.Is(err, machine.ErrBudgetSpent):
		if err = nil; p.user.Script != nil && p.findings.loading == 0 {
			p.user.Script.Whole = true
			p.findings.warnf("takes very long to load, so loading is part of the run")
		}
	}
	return err
}

func (p *program) runOn(ctx context.Context, kind engines.Kind, loaded func()) error {
	s, err := p.start(ctx, kind)
	if err != nil {
		return err
	}
	loaded()
	if err = s.image.run(ctx, &s.got); err == nil {
		err = p.check(new(referee), kind.Name, &s.got)
	}
	return cmp.Or(err, s.close())
}

func (l *loop) runOn(ctx context.Context, kind engines.Kind, loaded func()) error {
	image, err := bareLoader(l.cells)(ctx, machine.Config{Memory: kernelMemory, Unchecked: l.unchecked}, kind.New)
	if err != nil {
		return err
	}
	loaded()
	return cmp.Or(image.run(ctx, new(outcome)), image.close())
}
