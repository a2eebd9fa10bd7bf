package register_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/engines/enginetest"
	"github.com/beetlelab/beetle/engines/register"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/verify/awkward"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

func eager(m *machine.Machine) (engines.Engine, error)    { return register.NewEager(m) }
func rich(m *machine.Machine) (engines.Engine, error)     { return register.NewRich(m) }
func deployed(m *machine.Machine) (engines.Engine, error) { return register.New(m) }

// Package engines runs the suite on the engine as it is deployed.
func TestSuiteWhenEager(t *testing.T) { enginetest.Run(t, eager) }

func FuzzRegister(f *testing.F) { enginetest.Fuzz(f, eager, rich) }

// run runs source on a new machine, in slices of so many cycles.
func run(t *testing.T, factory engines.Factory, source string, slice uint64) (total machine.Result, footprint core.Footprint) {
	t.Helper()
	cells, err := isa.Assemble(source, machine.Origin)
	if err != nil {
		t.Fatal(err)
	}
	m, err := machine.New(machine.Config{Memory: uint32(len(cells))*4 + 64<<10})
	if err != nil {
		t.Fatal(err)
	}
	engine, err := factory(m)
	if err = errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)); err != nil {
		t.Fatal(err)
	}
	defer engine.Close()
	for !total.Halted {
		part, err := engine.Run(t.Context(), slice)
		if err != nil && !errors.Is(err, machine.ErrBudgetSpent) {
			t.Fatal(err)
		}
		part.Cycles += total.Cycles
		total = part
	}
	footprint, _ = core.FootprintOf(engine)
	return total, footprint
}

func TestTranslatingIsRationed(t *testing.T) {
	plain, err := engines.Lookup("switch")
	if err != nil {
		t.Fatal(err)
	}
	for _, program := range awkward.Programs() {
		want, _ := run(t, plain.New, program.Source, 1e9)
		got, footprint := run(t, deployed, program.Source, 1e9)
		if got.Reason != want.Reason || got.Cycles != want.Cycles {
			t.Errorf("%s: got %+v, want %+v", program.Name, got, want)
		}
		if uint64(footprint.Flushes) > got.Cycles/20_000 || uint64(footprint.Instructions) > got.Cycles/200 {
			t.Errorf("%s: %+v in %d cycles", program.Name, footprint, got.Cycles)
		}
	}
}

// Running out of fuel all over a loop must not start a trace at each place.
func TestPausesTranslateLittleMore(t *testing.T) {
	const source = "0 100000 0 (DO) a: CALL f R@ 1 AND ?BRANCH b CALL f b: 1+ 1- (LOOP) a HALT f: DUP DUP XOR + 1+ EXIT"
	_, whole := run(t, rich, source, 1e9)
	result, paused := run(t, rich, source, 997)
	if result.Reason != 150000 || whole.Bytes == 0 || paused.Bytes > 3*whole.Bytes {
		t.Errorf("got %+v, %+v; without pauses, %+v", result, paused, whole)
	}
}

// Each of these uses a cell as a register, and later in a way that forbids it.
func TestVariableLosesItsStanding(t *testing.T) {
	for name, test := range map[string]struct {
		source string
		want   int32
	}{
		"a stack moves over it": {"CALL read DROP 8192 SP! 5 CALL read HALT read: 1+ 1+ 8188 @ NIP EXIT", 7},
		"it turns out to be code": {fmt.Sprintf(`
			     0 4 0 (DO) a: R@ 2 AND ?BRANCH b %d BRANCH c
			b:   %d
			c:   (LITERAL) f EXECUTE (LITERAL) g EXECUTE (LOOP) a HALT
			f:   (LITERAL) g ! EXIT
			g:   EXIT`, int(isa.Exit)<<8|int(isa.CellPlus), int(isa.Exit)<<8|int(isa.OnePlus)), 10},
	} {
		if result, footprint := run(t, eager, "BRANCH start start: "+test.source, 1e9); result.Reason != test.want || footprint.Flushes == 0 {
			t.Errorf("%s: got %+v, %+v; want reason %d and a flush", name, result, footprint, test.want)
		}
	}
}

// A word that is expanded in line may do anything with its return address.
func TestReturnAddressOfAnExpandedWord(t *testing.T) {
	for name, word := range map[string]string{
		"copied": strings.Repeat("R@ >R ", 8) + "3 0 (DO) a: 1+ 1+ 1+ (LOOP) a UNLOOP UNLOOP UNLOOP UNLOOP EXIT",
		"buried": "DROP 300 a: DUP >R 1- DUP 0= ?BRANCH a DROP b: R> 300 = ?BRANCH b 9 EXIT",
	} {
		source := "BRANCH start start: 16384 SP! 0 CALL g HALT g: CALL f EXIT f: " + word
		if result, footprint := run(t, eager, source, 1e9); result.Reason != 9 || footprint.Bytes == 0 {
			t.Errorf("%s: got %+v, %+v; want reason 9", name, result, footprint)
		}
	}
}
