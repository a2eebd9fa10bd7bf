package nativethread_test

import (
	"context"
	"errors"
	"io"
	"runtime"
	"runtime/pprof"
	"sync"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/engines/enginetest"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativethread"
)

// The shared suite runs on these engines in package engines.

// nativeKinds returns every engine that makes machine code.
func nativeKinds(tb testing.TB) (kinds []engines.Kind) {
	if err := nativethread.Available(); err != nil {
		tb.Skip(err)
	}
	for _, kind := range engines.All() {
		if kind.NeedsExecutableMemory {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

func start(t *testing.T, kind engines.Kind, source string) (*machine.Machine, engines.Engine) {
	t.Helper()
	cells, err := isa.Assemble(source, machine.Origin)
	if err != nil {
		t.Fatal(err)
	}
	m, err := machine.New(machine.Config{Memory: 4096})
	if err != nil {
		t.Fatal(err)
	}
	engine, err := kind.New(m)
	if err = errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)); err != nil {
		t.Fatal(err)
	}
	return m, engine
}

func FuzzThreads(f *testing.F) {
	var factories []engines.Factory
	for _, kind := range nativeKinds(f) {
		if !kind.Optimises {
			factories = append(factories, kind.New)
		}
	}
	enginetest.Fuzz(f, factories...)
}

// A collection must stop every goroutine, and the profiler's signals land in code
// that the runtime knows nothing of.
func TestEndlessLoopsInParallelWithCollectorAndProfiler(t *testing.T) {
	if err := pprof.StartCPUProfile(io.Discard); err == nil {
		defer pprof.StopCPUProfile()
	}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	for _, kind := range nativeKinds(t) {
		// The two counters stay equal, unless a register is lost.
		m, engine := start(t, kind, "0 0 again: CALL both BRANCH again  both: 1+ SWAP 1+ EXIT")
		running.Go(func() {
			defer engine.Close()
			result, err := engine.Run(ctx, machine.Unlimited)
			a, _ := m.Pop()
			b, _ := m.Pop()
			if !errors.Is(err, context.Canceled) || result.Cycles > 10 && a-b+1 > 2 {
				t.Errorf("%s: counters %d and %d after %+v, %v", kind.Name, a, b, result, err)
			}
		})
	}
	for begun, n := time.Now(), 0; n < 3 || time.Since(begun) < 500*time.Millisecond; n++ {
		runtime.GC() // would never return if a loop held it up
	}
	cancel()
	running.Wait()
}

// Calls that never return must not overflow the stack that machine calls use.
func TestCallsWithoutReturns(t *testing.T) {
	for _, kind := range nativeKinds(t) {
		_, engine := start(t, kind, "again: CALL next next: R> DROP BRANCH again")
		if result, err := engine.Run(t.Context(), 3e6); !errors.Is(err, machine.ErrBudgetSpent) || result.Delegated > 1000 {
			t.Errorf("%s: %+v, %v", kind.Name, result, err)
		}
		engine.Close()
	}
}

// With an empty data stack, the register for its top stands for a cell that is
// not the data stack's. Here the return stack grows through that cell.
func TestReturnStackGrowsThroughTheCachedCell(t *testing.T) {
	const source = `
		        100 CALL down HALT
		down:   DUP ?BRANCH out  1- CALL down 1+  out: EXIT`
	for _, kind := range nativeKinds(t) {
		m, engine := start(t, kind, source)
		m.SP = m.RP - 512 // the item lies below, and the cell above it is in the way
		m.RP = m.SP + 4*100 + 4
		if result, err := engine.Run(t.Context(), 1e4); err != nil || result.Reason != 100 {
			t.Errorf("%s: %+v, %v", kind.Name, result, err)
		}
		engine.Close()
	}
}
