package engines_test

import (
	"errors"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativecompile"
)

// onEveryEngine runs test on each engine, with a new machine about to run cells.
func onEveryEngine(t *testing.T, memory uint32, cells []uint32, test func(*testing.T, *machine.Machine, engines.Engine)) {
	for _, kind := range engines.All() {
		t.Run(kind.Name, func(t *testing.T) {
			m, err := machine.New(machine.Config{Memory: memory})
			if err != nil {
				t.Fatal(err)
			}
			engine, err := kind.New(m)
			if err = errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)); err != nil {
				t.Fatal(err)
			}
			defer engine.Close()
			test(t, m, engine)
		})
	}
}

func assembled(t *testing.T, source string) []uint32 {
	t.Helper()
	cells, err := isa.Assemble(source, machine.Origin)
	if err != nil {
		t.Fatal(err)
	}
	return cells
}

func TestUnknownEngineListsTheKnown(t *testing.T) {
	if _, err := engines.Lookup("tokn"); err == nil || !strings.Contains(err.Error(), "switch, table, closure, token") {
		t.Errorf("got %v", err)
	}
}

func TestOneEngineAtATime(t *testing.T) {
	onEveryEngine(t, 4096, assembled(t, "CELL HALT"), func(t *testing.T, m *machine.Machine, first engines.Engine) {
		if _, err := engines.Default().New(m); !errors.Is(err, engines.ErrInUse) {
			t.Errorf("second engine: %v", err)
		}
		if err := errors.Join(first.Close(), first.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := first.Run(t.Context(), 10); !errors.Is(err, engines.ErrClosed) {
			t.Errorf("run after close: %v", err)
		}
		second, err := engines.Default().New(m)
		if err != nil {
			t.Fatal(err)
		}
		defer second.Close()
		if result, err := second.Run(t.Context(), 10); err != nil || result.Reason != 4 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestVariableBesideCodeStaysOnTheFastPath(t *testing.T) {
	program := assembled(t, "10000 0 (DO) a: 1 (LITERAL) v +! (LOOP) a (LITERAL) v @ HALT v: .cell 0")
	onEveryEngine(t, 4096, program, func(t *testing.T, _ *machine.Machine, engine engines.Engine) {
		result, err := engine.Run(t.Context(), machine.Unlimited)
		footprint, _ := core.FootprintOf(engine)
		if err != nil || result.Reason != 10000 || result.Delegated > 10 || footprint.Flushes != 0 {
			t.Errorf("got %+v, %+v, %v", result, footprint, err)
		}
	})
}

func TestTraceDoesNotRunOnIntoTheStack(t *testing.T) {
	program := assembled(t, "1 a: NEGATE DUP 0= ?BRANCH a")
	onEveryEngine(t, 4096, program, func(t *testing.T, _ *machine.Machine, engine engines.Engine) {
		result, _ := engine.Run(t.Context(), 10000)
		if footprint, _ := core.FootprintOf(engine); result.Delegated > 100 || footprint.Flushes != 0 {
			t.Errorf("got %+v, %+v", result, footprint)
		}
	})
}

func TestTranslatedCodeIsCapped(t *testing.T) {
	const cells = codecache.MaxInstructions/4 + 4096 // of four instructions each, so just over the cap
	increments := slices.Repeat([]uint32{0x01010101 * uint32(isa.OnePlus)}, cells)
	program := slices.Concat([]uint32{uint32(isa.Zero)}, increments, []uint32{uint32(isa.Halt)})
	onEveryEngine(t, 2<<20, program, func(t *testing.T, _ *machine.Machine, engine engines.Engine) {
		if _, compiles := engine.(*nativecompile.Engine); compiles {
			return // its cap is in bytes, and is tested in its own package
		}
		if name := path.Base(t.Name()); os.Getenv("CI") != "true" && (strings.HasPrefix(name, "dtc-") || name == "plain-interface") {
			t.Skip("its thread grows and is cleared by the same code as another's; set CI=true")
		}
		result, err := engine.Run(t.Context(), machine.Unlimited)
		footprint, _ := core.FootprintOf(engine)
		if err != nil || result.Reason != 4*cells || footprint.Instructions > codecache.MaxInstructions {
			t.Errorf("got %+v, %+v, %v", result, footprint, err)
		}
	})
}
