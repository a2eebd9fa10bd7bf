package bench

import (
	"context"
	"errors"
	"runtime"
	"sync"

	"github.com/beetlelab/beetle/engines"
)

// parallel measures throughput with one machine on every core. Its operation
// runs a workload on one machine alone, and then on all of them at once.
type parallel struct{ workload }

func (p parallel) identity() identity {
	return identity{family: "Parallel", key: "workload", name: p.name, version: sourceVersion(p.source())}
}

func (p parallel) prepare(ctx context.Context, kind engines.Kind) (subject, error) {
	var all machines
	for range runtime.GOMAXPROCS(0) {
		s, err := p.program(p.source()).prepare(ctx, kind)
		if err != nil {
			return nil, errors.Join(err, all.close())
		}
		all = append(all, s.(*programSubject))
	}
	return all, nil
}

type machines []*programSubject

func (all machines) measure(ctx context.Context, ops int) (sample, error) {
	alone, err := all[:1].runTogether(ctx, ops)
	if err != nil {
		return sample{}, err
	}
	together, err := all.runTogether(ctx, ops)
	rate := func(r reading) float64 { return float64(r.cycles) / r.elapsed.Seconds() }
	return sample{ops: ops, cycles: together.cycles / uint64(ops), metrics: []metric{
		{together.nanoseconds() / float64(ops), "ns/op"},
		{rate(together), "instr/s"},
		{rate(together) / rate(alone), "scaling"},
	}}, err
}

// runTogether returns all the cycles done, and the time until the last machine
// finished. Its goroutines are not pinned, since pinning is for one thread only.
func (all machines) runTogether(ctx context.Context, ops int) (total reading, err error) {
	var running sync.WaitGroup
	var finishing sync.Mutex
	start := now()
	for _, s := range all {
		running.Go(func() {
			var cycles uint64
			var failure error
			for i := 0; i < ops && failure == nil; i++ {
				var one reading
				one, failure = s.runOnce(ctx)
				cycles += one.cycles
			}
			finishing.Lock()
			defer finishing.Unlock()
			total.cycles, total.elapsed = total.cycles+cycles, now()-start
			if err == nil {
				err = failure
			}
		})
	}
	running.Wait()
	return total, err
}

func (all machines) close() (err error) {
	for _, s := range all {
		err = errors.Join(err, s.close())
	}
	return err
}
