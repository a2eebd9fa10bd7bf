package machine_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// The conformance vectors, which cover every instruction, run in package engines.

const testMemory = 4096

// start makes a small machine that runs cells, with a handler that halts with the code.
func start(t *testing.T, cfg machine.Config, cells ...uint32) *machine.Machine {
	t.Helper()
	cfg.Memory = testMemory
	m, err := machine.New(cfg)
	must(t, err)
	t.Cleanup(func() { must(t, m.Close()) })
	handler := machine.Origin + 4*uint32(len(cells))
	must(t, m.StoreCells(machine.Origin, append(cells, pack(isa.Halt))))
	must(t, m.Store(machine.ThrowCell, handler))
	must(t, m.Start(machine.Origin))
	return m
}

func pack(ops ...isa.Opcode) (cell uint32) {
	for i, op := range ops {
		cell |= uint32(op) << (8 * i)
	}
	return cell
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func reason(t *testing.T, m *machine.Machine) int32 {
	t.Helper()
	result, err := m.Run(t.Context(), 1e6)
	must(t, err)
	return result.Reason
}

func TestBadMemorySizes(t *testing.T) {
	for _, size := range []uint32{4, 508, 514, machine.MaxMemory + 4} {
		if _, err := machine.New(machine.Config{Memory: size}); err == nil {
			t.Errorf("size %d accepted", size)
		}
	}
}

func TestHostAccessIsCheckedAndWhole(t *testing.T) {
	m := start(t, machine.Config{})
	if err := m.Write(testMemory-2, []byte("abc")); !errors.Is(err, machine.InvalidAddress) {
		t.Errorf("write across the end: %v", err)
	}
	if x, _ := m.Load(testMemory - 4); x != 0 {
		t.Errorf("a failed write changed memory to %X", x)
	}
	if err := m.Read(^uint32(0), make([]byte, 2)); !errors.Is(err, machine.InvalidAddress) {
		t.Errorf("read that wraps: %v", err)
	}
	if err := m.Store(1026, 1); !errors.Is(err, machine.UnalignedAddress) {
		t.Errorf("unaligned store: %v", err)
	}
	must(t, m.Write(1024, []byte{1, 2, 3, 4}))
	if x, _ := m.Load(1024); x != 0x04030201 {
		t.Errorf("bytes 1 2 3 4 make the cell %08X", x)
	}
}

func TestLinkAndOS(t *testing.T) {
	m := start(t, machine.Config{}, pack(isa.OS, isa.One, isa.Link, isa.Halt))
	m.SetOS(func(_ context.Context, m *machine.Machine) error { return m.Push(21) })
	m.SetLink(1, func(_ context.Context, m *machine.Machine) error {
		x, err := m.Pop()
		return errors.Join(err, m.Push(2*x))
	})
	if got := reason(t, m); got != 42 {
		t.Errorf("reason %d, want 42", got)
	}
}

func TestRoutineRaisesWithOperandsLeft(t *testing.T) {
	m := start(t, machine.Config{}, pack(isa.Cell, isa.One, isa.Link))
	sp := m.SP
	m.SetLink(1, func(_ context.Context, m *machine.Machine) error {
		addr, _ := m.Pop()
		_, err := m.Load(addr + 1)
		return err
	})
	got := reason(t, m)
	if bad, _ := m.Load(machine.AddressCell); got != -23 || bad != 5 || m.SP != sp-8 {
		t.Errorf("reason %d, -ADDRESS %d, %d bytes on the stack; want -23, 5, 8", got, bad, sp-m.SP)
	}
}

func TestFailedRoutineIsTriedAgain(t *testing.T) {
	m := start(t, machine.Config{}, pack(isa.Cell, isa.One, isa.Link, isa.Halt))
	failure := errors.New("not yet")
	m.SetLink(1, func(context.Context, *machine.Machine) error { return failure })
	if result, err := m.Run(t.Context(), 100); !errors.Is(err, failure) || result.Cycles != 2 {
		t.Fatalf("got %+v, %v", result, err)
	}
	failure = nil
	if got := reason(t, m); got != 4 {
		t.Errorf("reason %d, want 4", got)
	}
}

func TestReadingPastTheEndStops(t *testing.T) {
	m := start(t, machine.Config{Input: strings.NewReader("x")},
		pack(isa.LiteralI)|3<<8, pack(isa.Lib, isa.Drop, isa.Branch), machine.Origin)
	if _, err := m.Run(t.Context(), 1e6); !errors.Is(err, machine.ErrInputEnded) {
		t.Errorf("got %v", err)
	}
}

func TestNestingLimit(t *testing.T) {
	// Each level runs this same code again. The deepest raises -5, and each
	// level then halts with the reason that it got.
	m := start(t, machine.Config{},
		pack(isa.SPFetch, isa.RPFetch, isa.Literal, isa.Zero), machine.Origin, pack(isa.Run, isa.Halt))
	result, err := m.Run(t.Context(), 1e6)
	must(t, err)
	// 257 levels of 7 cycles, and a first fetch in the 256 that are nested.
	if result.Reason != -5 || result.Cycles != 257*7+256 {
		t.Errorf("got %+v", result)
	}
}

func TestStepOfRunIsTheWholeRun(t *testing.T) {
	m := start(t, machine.Config{}, pack(isa.Step, isa.Halt))
	const innerStack = 2048
	must(t, m.StoreCells(innerStack, []uint32{pack(isa.One, isa.Halt), 0, 512, 1024}))
	for _, x := range []uint32{innerStack, 3072, 0, pack(isa.Run)} {
		must(t, m.Push(x))
	}
	got := reason(t, m)
	if inner, _ := m.Load(innerStack + 12); got != 0 || inner != 1 {
		t.Errorf("STEP gave %d and RUN %d; want 0 and 1", got, inner)
	}
}
