package nativecompile_test

import (
	"errors"
	"os"
	"slices"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativecompile"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
)

// The word rare is cold when work is compiled, and has run by the time that it is placed.
const placeSource = `
: fib dup 2 < if exit then dup 1- recurse swap 2 - recurse + ;
variable v  : rare 3 v +! ;
: work 0 v ! 300000 0 do i 299990 > if rare then i v +! loop v @ ;
: main work 25 fib xor ;`

type outcome struct {
	top    int32
	cycles uint64
}

func loadMain(t *testing.T, kind engines.Kind, source string) (engines.Engine, func() outcome) {
	system, err := forth.New(machine.Config{}, kind.New)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = system.Close() })
	err = system.Evaluate(t.Context(), "source", source)
	xt, _, findErr := system.Find(t.Context(), "main")
	if err = errors.Join(err, findErr); err != nil {
		t.Fatal(err)
	}
	return system.Engine(), func() outcome {
		result, err := system.Execute(t.Context(), xt)
		top, popErr := system.Pop()
		if err = errors.Join(err, popErr); err != nil {
			t.Fatal(kind.Name, err)
		}
		return outcome{top, result.Cycles}
	}
}

func TestPlaceChangesNoResult(t *testing.T) {
	for _, kind := range engines.All() {
		engine, run := loadMain(t, kind, placeSource)
		want := run()
		for seed := range uint64(3) {
			before, _ := core.FootprintOf(engine)
			placed, err := core.Place(engine, seed)
			if err != nil || placed != kind.NeedsExecutableMemory {
				t.Fatalf("%s: placed %t, %v", kind.Name, placed, err)
			}
			if !placed {
				break
			}
			got := run()
			if after, _ := core.FootprintOf(engine); got != want || after.Flushes != before.Flushes {
				t.Errorf("%s, seed %d: got %v after %d flushes, want %v after %d", kind.Name, seed, got, after.Flushes, want, before.Flushes)
			}
		}
	}
}

func TestPlaceMovesTheSameRegions(t *testing.T) {
	kind := lookup(t, "native")
	application, err := os.ReadFile("../bench/workloads/lisp.fs")
	if err != nil {
		t.Fatal(err)
	}
	for _, source := range []string{placeSource, string(application)} {
		engine, run := loadMain(t, kind, source)
		run()
		want := run()
		footprint, _ := core.FootprintOf(engine)
		packed, packedEnd, credit := nativecompile.Regions(engine)
		packed = append(packed, packedEnd)
		for seed := range uint64(3) {
			if _, err := core.Place(engine, seed); err != nil {
				t.Fatal(err)
			}
			offsets, end, creditNow := nativecompile.Regions(engine)
			offsets = append(offsets, end)
			if now, _ := core.FootprintOf(engine); now != footprint || creditNow != credit || len(offsets) != len(packed) || slices.Equal(offsets, packed) {
				t.Fatalf("seed %d: %+v, credit %d at %v; was %+v, credit %d at %v", seed, now, creditNow, offsets, footprint, credit, packed)
			}
			for i := 1; i < len(offsets); i++ {
				if gap := offsets[i] - offsets[i-1] - (packed[i] - packed[i-1]); gap != 0 && gap != compiler.RegionAlignment {
					t.Errorf("seed %d: region %d changed size by %d", seed, i-1, gap)
				}
			}
		}
		if got := run(); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
