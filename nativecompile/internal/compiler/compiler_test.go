package compiler

import (
	"strings"
	"testing"

	"github.com/beetlelab/beetle/internal/native/disasm"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativecompile/internal/flow"
)

func region(t *testing.T, source string) (*machine.Machine, *flow.Graph) {
	t.Helper()
	m, err := machine.New(machine.Config{Memory: 1 << 16})
	if err != nil {
		t.Fatal(err)
	}
	cells, err := isa.Assemble(source, machine.Origin)
	if err != nil {
		t.Fatal(err)
	}
	copy(m.Cells()[machine.Origin/4:], cells)
	finder := flow.Finder{Memory: m.Cells(), Warm: func(uint32) bool { return true }}
	return m, finder.Region(machine.Origin)
}

func TestLiftKeepsALoopOffTheStacks(t *testing.T) {
	_, g := region(t, "100 0 (DO) a: R@ CALL square + (LOOP) a EXIT  square: DUP * EXIT")
	text := new(workspace).lift(g, 8).String()
	// The sum is loaded before the loop and stored after it, under one check of each stack.
	for part, want := range map[string]int{"load": 1, "store": 1, "checkstack": 2, "call": 0} {
		if strings.Count(text, part) != want {
			t.Errorf("want %d of %s in\n%s", want, part, text)
		}
	}
}

func TestLiftSpillsItemsThatDoNotFit(t *testing.T) {
	_, g := region(t, strings.Repeat("DUP 1+ ", 10)+strings.Repeat("+ ", 10)+"EXIT")
	roomy, cramped := new(workspace).lift(g, 12).String(), new(workspace).lift(g, 4).String()
	if strings.Count(roomy, "store") != 1 || strings.Count(cramped, "store") < 6 {
		t.Errorf("roomy:\n%scramped:\n%s", roomy, cramped)
	}
}

func TestEveryInstructionCompilesForBothTargets(t *testing.T) {
	for op := range isa.Opcode(isa.Count) {
		source := op.String()
		if info, _ := op.Info(); info.Operand != isa.NoOperand {
			source += " a"
		}
		m, g := region(t, "a: "+source+" EXIT")
		for _, arch := range []string{"amd64", "arm64"} {
			var stages strings.Builder
			c := &Compiler{Arch: arch, Entry: func(uint32) int { return 0 }, Stages: &stages}
			prelude, _ := c.Prelude(jit.NewFrame(arch, m))
			if _, err := disasm.Lines(arch, prelude, 0); err != nil || len(prelude) > PreludeSize {
				t.Fatalf("%s: a prelude of %d bytes, %v", arch, len(prelude), err)
			}
			code := c.Compile(g, PreludeSize)
			if _, err := disasm.Lines(arch, code, PreludeSize); err != nil || len(code) == 0 || !strings.Contains(stages.String(), "== 10h: emit") {
				t.Errorf("%v on %s: %v\n%s", op, arch, err, &stages)
			}
		}
	}
}
