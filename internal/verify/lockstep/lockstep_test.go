package lockstep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// meddler is the reference, with a change made after every cycle of one opcode.
type meddler struct {
	*machine.Machine
	op     isa.Opcode
	meddle func(*machine.Machine) error
}

func (e meddler) Run(ctx context.Context, budget uint64) (total machine.Result, err error) {
	for ; total.Cycles < budget; total.Cycles++ {
		op := isa.Opcode(e.A)
		result, err := e.Step(ctx)
		if err == nil && op == e.op {
			err = e.meddle(e.Machine)
		}
		if result.Cycles += total.Cycles; err != nil || result.Halted {
			return result, err
		}
	}
	return total, machine.ErrBudgetSpent
}

func meddling(op isa.Opcode, meddle func(*machine.Machine) error) engines.Factory {
	return func(m *machine.Machine) (engines.Engine, error) { return meddler{m, op, meddle}, nil }
}

func compare(t *testing.T, source string, limit uint64, factories ...engines.Factory) Report {
	t.Helper()
	cells, err := isa.Assemble(source, machine.Origin)
	if err != nil {
		t.Fatal(err)
	}
	program := func(ctx context.Context, config machine.Config, factory engines.Factory) error {
		m, err := machine.New(config)
		if err != nil {
			return err
		}
		defer m.Close()
		engine, err := factory(m)
		if err = errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)); err != nil {
			return err
		}
		_, err = engine.Run(ctx, machine.Unlimited)
		return errors.Join(err, engine.Close())
	}
	config := machine.Config{Memory: 4096, Input: strings.NewReader("xyz"), Files: machine.HostFiles()}
	report, err := Compare(t.Context(), program, config, factories, limit)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

var wrongNegate = meddling(isa.Negate, func(m *machine.Machine) error { return m.Store(m.SP, 77) })

func TestNamesTheFirstDifference(t *testing.T) {
	report := compare(t, "1000 0 (DO) a: (LOOP) a 5 NEGATE 1000 0 (DO) b: (LOOP) b HALT", 1e6, engines.Default().New, wrongNegate)
	const want = "after cycle 1006 (NEGATE), the cell at EFCh (SP+0) is 77 (4Dh), want -5 (FFFFFFFBh)\n"
	if report.Disagreements[0] != nil || report.Disagreements[1] == nil {
		t.Fatalf("got %v", report.Disagreements)
	}
	if got := report.Disagreements[1].Error(); !strings.HasPrefix(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestSideEffectsHappenOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	source := fmt.Sprintf(`
		3 LIB (LITERAL) key C!
		(LITERAL) key 1 (LITERAL) name (LITERAL) mode 4 LIB DROP 7 LIB
		5 NEGATE (LITERAL) key ! HALT
		key: .cell 0
		mode: .string "a"
		name: .string %q`, path)
	wrongKey := meddling(isa.CStore, func(m *machine.Machine) error { return m.Write(m.Cells()[m.SP/4-1], []byte("?")) })
	report := compare(t, source, 1e6, engines.Default().New, wrongNegate, wrongKey)
	if text, err := os.ReadFile(path); string(text) != "x" {
		t.Errorf("the file holds %q, %v", text, err)
	}
	got := fmt.Sprint(report.Disagreements)
	if report.Disagreements[0] != nil || !strings.Contains(got, "(NEGATE), the cell") || !strings.Contains(got, "(C!), the cell") {
		t.Errorf("got %s", got)
	}
}

func TestUnspecifiedCellsAreNoFault(t *testing.T) {
	scribbler := meddling(isa.Drop, func(m *machine.Machine) error { return m.Store(m.SP-4, 0xBAD) })
	report := compare(t, "1 2 3 DROP DROP DROP SP@ -12 + @ HALT", 1e6, scribbler)
	if report.Disagreements[0] != nil || report.Doubts != 1 || report.Ending != nil {
		t.Errorf("got %+v", report)
	}
}

func TestEndlessPrograms(t *testing.T) {
	if r := compare(t, "a: BRANCH a", stride+5, engines.Default().New); !r.Stopped || r.Cycles != stride+5 || r.Disagreements[0] != nil {
		t.Errorf("a loop: got %+v", r)
	}
	r := compare(t, "a: 3 LIB DROP BRANCH a", 1e6, engines.Default().New)
	if r.Stopped || !errors.Is(r.Ending, machine.ErrInputEnded) || r.Disagreements[0] != nil {
		t.Errorf("a reader: got %+v", r)
	}
}
