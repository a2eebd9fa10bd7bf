package bench

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// A deployment measures what starting costs. Its operation makes a machine and
// an engine, compiles a workload, and runs it for the first time.
type deployment struct{ workload }

func (d deployment) identity() identity {
	return identity{family: "Deploy", key: "workload", name: d.name, version: sourceVersion(d.source())}
}

func (d deployment) prepare(_ context.Context, kind engines.Kind) (subject, error) {
	return coldStarter{d.program(d.source()), kind}, nil
}

type coldStarter struct {
	*program
	kind engines.Kind
}

type coldStart struct {
	firstResult time.Duration
	cold, warm  reading
	footprint   core.Footprint
	reported    bool // whether the engine gave its footprint
}

func (s coldStarter) measure(ctx context.Context, ops int) (sample, error) {
	var first, translating, extra time.Duration
	var last coldStart
	for range ops {
		var err error
		if last, err = s.start(ctx); err != nil {
			return sample{}, err
		}
		first += last.firstResult
		translating += last.footprint.Time
		extra += last.cold.elapsed - last.warm.elapsed
		runtime.GC() // or the machine would be collected during another sample
	}
	mean := func(total time.Duration) float64 { return float64(total) / float64(ops) }
	metrics := []metric{
		{mean(first), "ns/op"},
		{mean(first), "first-result-ns"},
		{mean(translating), "translate-ns"},
		{mean(extra), "cold-extra-ns"},
		{float64(last.footprint.Bytes) / float64(max(last.footprint.Instructions, 1)), "thread-B/instr"},
	}
	if !last.reported { // Zero would say that it translates nothing.
		metrics = slices.DeleteFunc(metrics, func(m metric) bool { return m.unit == "translate-ns" || m.unit == "thread-B/instr" })
	}
	return sample{ops: ops, cycles: last.cold.cycles, metrics: metrics}, nil
}

func footprintOf(engine engines.Engine) (footprint core.Footprint, reported bool) {
	if translator, ok := engine.(engines.Translator); ok {
		footprint.Instructions, footprint.Bytes, footprint.Time = translator.Translated()
		return footprint, true
	}
	return core.FootprintOf(engine)
}

func (s coldStarter) start(ctx context.Context) (got coldStart, err error) {
	var m meter
	begin := now()
	loaded, err := s.load(ctx, machine.Config{}, m.around(s.kind))
	if err != nil {
		return got, err
	}
	defer func() { err = errors.Join(err, loaded.close()) }()
	run := func() (reading, error) {
		m.take()
		var result outcome
		err := loaded.run(ctx, &result)
		if err == nil && !slices.Equal(result.stack, s.result) {
			err = fmt.Errorf("wrong result %s, not %v", stackPicture(result.stack), s.result)
		}
		return m.take(), err
	}
	if got.cold, err = run(); err != nil {
		return got, err
	}
	got.firstResult = now() - begin
	if got.warm, err = run(); err != nil {
		return got, err
	}
	got.footprint, got.reported = footprintOf(m.Engine)
	return got, nil
}

func (coldStarter) close() error { return nil }
