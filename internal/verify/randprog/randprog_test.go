package randprog

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/beetlelab/beetle/internal/verify/oracle"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A cell of code is hot once it has been fetched this often.
const hot = 20

// census notes what one program does. Events count only in hot code.
type census struct {
	*machine.Machine
	seen    map[string]bool
	ran     [256]bool
	fetches []int
	returns []uint32 // what calls pushed
}

func (c *census) item(n uint32) uint32 {
	x, _ := c.Load(c.SP + 4*n)
	return x
}

func (c *census) isHot(addr uint32) bool { return addr < c.Size() && c.fetches[addr/4] >= hot }

func takeCensus(t *testing.T, seed uint64) map[string]bool {
	program, limit := generate(seed, nil)
	m, _, err := program.Start(false)
	if err != nil {
		t.Fatal(err)
	}
	o := oracle.New(m)
	o.ExpectProbes()
	c := census{Machine: m, seen: map[string]bool{}, fetches: make([]int, len(m.Cells()))}
	var result machine.Result
	cycles, lastFault := 0, 0
	for ; uint64(cycles) < limit && !result.Halted && err == nil; cycles++ {
		op, before, inHotCode := isa.Opcode(m.A), m.Registers, c.isHot(m.EP-4)
		after := c.observe(op, inHotCode)
		result, err = o.Step(t.Context())
		after()
		if m.EP != before.EP && m.EP-4 < m.Size() {
			c.fetches[m.EP/4-1]++
		}
		if code := o.Raised(); code != 0 && cycles > 500 {
			c.seen[fmt.Sprint("late exception ", int(code))], lastFault = true, cycles
		}
	}
	if o.Surprises > 0 {
		t.Errorf("seed %d: the oracle lost track", seed)
	}
	for op, ran := range c.ran {
		if ran {
			c.seen[fmt.Sprintf("opcode %02X", op)] = true
		}
	}
	c.seen["runs long"] = cycles > 700
	c.seen["halts"] = result.Halted
	c.seen["resumes after a fault"] = lastFault > 0 && cycles > lastFault+500
	c.seen["stops at an unspecified cell"] = errors.Is(err, oracle.ErrUnspecified)
	c.seen["stops with -258"] = result.Reason == int32(machine.InvalidStack)
	return c.seen
}

// observe looks at the machine before a cycle, and returns what to do after it.
func (c *census) observe(op isa.Opcode, inHotCode bool) func() {
	note := func(event string) { c.seen[event] = c.seen[event] || inHotCode }
	c.ran[op] = c.ran[op] || inHotCode
	target := c.Size() // the cell that the cycle may write
	switch op {
	case isa.Fetch, isa.CFetch, isa.Store, isa.CStore, isa.PlusStore:
		if target = c.item(0) &^ 3; target-c.SP < 32 {
			note(op.String() + " on the data stack")
		} else if target-c.RP < 12 {
			note(op.String() + " on the return stack")
		}
	case isa.Link:
		target = c.item(1)
	case isa.RFrom:
		target = c.SP - 4
	case isa.ToR:
		target = c.RP - 4
	case isa.Call, isa.CallI, isa.Execute, isa.FetchExecute:
		return func() {
			pushed, _ := c.Load(c.RP)
			if c.returns = append(c.returns, pushed); len(c.returns) > 16 && c.returns[len(c.returns)-16] == pushed {
				note("deep recursion")
			}
		}
	case isa.Exit:
		to, _ := c.Load(c.RP)
		if last := len(c.returns) - 1; last >= 0 && c.returns[last] == to {
			c.returns = c.returns[:last]
		} else {
			c.returns = nil
			note("a changed return address")
		}
	case isa.Slash, isa.Mod, isa.SlashMod, isa.SSlashRem:
		if c.item(0) == 0xFFFFFFFF && c.item(1) == 1<<31 {
			note("division overflow")
		}
	default:
	}
	if !c.isHot(target) {
		return func() {}
	}
	old, _ := c.Load(target)
	return func() {
		if now, _ := c.Load(target); now != old {
			note("hot code changed by " + op.String())
		}
	}
}

func TestProgramsReachWhatTheyAreFor(t *testing.T) {
	if testing.Short() {
		t.Skip("needs many programs")
	}
	const programs = 1000
	counts := map[string]int{}
	for seed := range uint64(programs) {
		for event, seen := range takeCensus(t, seed) {
			if seen {
				counts[event]++
			}
		}
	}
	want := map[string]int{
		"runs long": programs * 8 / 10, "halts": programs * 7 / 10, "resumes after a fault": 30, "opcode FF": 30,
		"deep recursion": 10, "a changed return address": 30, "division overflow": 10, "stops with -258": 5,
	}
	for op := range isa.Count {
		want[fmt.Sprintf("opcode %02X", op)] = 3
	}
	for _, code := range []int{-9, -10, -23, -256, -257} {
		want[fmt.Sprint("late exception ", code)] = 3
	}
	for _, op := range accesses {
		want[op.String()+" on the data stack"], want[op.String()+" on the return stack"] = 5, 5
	}
	for _, op := range []isa.Opcode{isa.Store, isa.CStore, isa.PlusStore, isa.Link, isa.RFrom, isa.ToR} {
		want["hot code changed by "+op.String()] = 3
	}
	for event, least := range want {
		if counts[event] < least {
			t.Errorf("%s: in %d programs, want at least %d", event, counts[event], least)
		}
	}
	if n := counts["stops at an unspecified cell"]; n > programs/5 {
		t.Errorf("%d programs stop at an unspecified cell", n)
	}
}

func TestSeedAndShiftsDecideTheProgram(t *testing.T) {
	plain, _ := generate(7, nil)
	if same, _ := generate(7, []byte{0, 0}); !reflect.DeepEqual(same, plain) {
		t.Error("the same choices gave two programs")
	}
	if other, _ := generate(7, []byte{0, 1, 1, 1, 1}); reflect.DeepEqual(other, plain) {
		t.Error("shifts changed nothing")
	}
}

func BenchmarkGenerate(b *testing.B) {
	for seed := uint64(0); b.Loop(); seed++ {
		generate(seed, nil)
	}
}
