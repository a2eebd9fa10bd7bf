package nativecompile_test

import (
	"errors"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/engines/enginetest"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/verify/awkward"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// The shared suite runs on native and native-eager in package engines.

func lookup(tb testing.TB, name string) engines.Kind {
	tb.Helper()
	if err := engines.Unavailable()[name]; err != nil {
		tb.Skip(err)
	}
	kind, err := engines.Lookup(name)
	if err != nil {
		tb.Fatal(err)
	}
	return kind
}

func FuzzNative(f *testing.F) {
	enginetest.Fuzz(f, lookup(f, "native-eager").New, lookup(f, "native").New)
}

func assemble(tb testing.TB, source string) []uint32 {
	tb.Helper()
	cells, err := isa.Assemble(source, machine.Origin)
	if err != nil {
		tb.Fatal(err)
	}
	return cells
}

// run runs cells on a new machine and engine.
func run(tb testing.TB, kind engines.Kind, cells []uint32) (machine.Result, core.Footprint) {
	tb.Helper()
	m, err := machine.New(machine.Config{Memory: uint32(len(cells))*4 + 64<<10})
	if err != nil {
		tb.Fatal(err)
	}
	engine, err := kind.New(m)
	if err = errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)); err != nil {
		tb.Fatal(err)
	}
	defer engine.Close()
	result, err := engine.Run(tb.Context(), 1e9)
	if err != nil {
		tb.Fatal(err)
	}
	footprint, _ := core.FootprintOf(engine)
	return result, footprint
}

func TestCompilingIsRationed(t *testing.T) {
	if testing.Short() {
		t.Skip("runs millions of cycles on the reference")
	}
	for _, program := range awkward.Programs() {
		cells := assemble(t, program.Source)
		want, _ := run(t, engines.Reference(), cells)
		got, footprint := run(t, lookup(t, "native"), cells)
		if got.Reason != want.Reason || got.Cycles != want.Cycles {
			t.Errorf("%s: got %+v, want %+v", program.Name, got, want)
		}
		if uint64(footprint.Flushes) > got.Cycles/20_000 || uint64(footprint.Instructions) > got.Cycles/1000 {
			t.Errorf("%s: %+v in %d cycles", program.Name, footprint, got.Cycles)
		}
	}
}

// BenchmarkAwkward runs each program from cold on switch, native and register by turns.
func BenchmarkAwkward(b *testing.B) {
	kinds := [3]engines.Kind{lookup(b, "switch"), lookup(b, "native"), lookup(b, "register")}
	for _, program := range awkward.Programs() {
		cells := assemble(b, program.Source)
		b.Run(program.Name, func(b *testing.B) {
			var spent [3][]float64
			for b.Loop() {
				for i, kind := range kinds {
					runtime.GC()
					start := time.Now()
					run(b, kind, cells)
					spent[i] = append(spent[i], time.Since(start).Seconds())
				}
			}
			median := func(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }
			b.ReportMetric(median(spent[1])/median(spent[0]), "x-switch")
			b.ReportMetric(median(spent[2])/median(spent[0]), "register-x-switch")
		})
	}
}

func TestHotCodeIsCompiled(t *testing.T) {
	result, footprint := run(t, lookup(t, "native"), assemble(t, "0 1000000 0 (DO) a: CALL f (LOOP) a HALT f: 1+ EXIT"))
	if result.Reason != 1000000 || footprint.Bytes == 0 || result.Delegated > 10 {
		t.Errorf("got %+v, %+v", result, footprint)
	}
}

// A constant address goes unchecked only while the stacks keep away from it.
func TestStackMovesOverPinnedAddress(t *testing.T) {
	const source = `
		       CALL read DROP  8192 SP! 5 CALL read HALT
		read:  1+ 1+ 8188 @ NIP EXIT`
	cells := assemble(t, source)
	if result, footprint := run(t, lookup(t, "native-eager"), cells); result.Reason != 7 || footprint.Flushes != 1 {
		t.Errorf("got %+v, %+v; want reason 7 and one flush", result, footprint)
	}
}
