package fusion_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/fusion"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

const (
	memory   = 1024
	target   = 0x100 // of jumps
	variable = 0x140
	tries    = 100 // of each sequence
)

var edges = []uint32{0, 1, 2, 4, 31, 32, 0xFF, 1<<31 - 1, 1 << 31, 1<<32 - 4, 1<<32 - 1, memory - 4, memory - 1, memory, machine.Origin + 8}

// A scene is the stacks and literals of one try.
type scene struct {
	*rand.Rand
	sp, rp uint32
}

func (s scene) value() uint32 {
	switch s.IntN(8) {
	case 0:
		return edges[s.IntN(len(edges))]
	case 1, 2:
		return s.sp + 4*s.Uint32N(9) - 16
	case 3:
		return s.rp + 4*s.Uint32N(7) - 12
	case 4:
		return target
	case 5:
		return variable + 4*s.Uint32N(3)
	}
	return []uint32{0, 0, 1, 4}[s.IntN(4)]
}

func (s scene) items(at, count uint32) conformance.Segment {
	cells := make([]uint32, min(count, (memory-at)/4))
	for i := range cells {
		cells[i] = s.value()
	}
	return conformance.Segment{Address: min(at, memory-4), Cells: cells}
}

// trial runs sequence once. A jump that is taken leads to a HALT of its own, which
// is translated first: otherwise a computed jump would always be declined.
func trial(t *testing.T, sequence fusion.Sequence, random *rand.Rand) conformance.Trial {
	s := scene{random, 0x280, 0x380}
	switch near := 4 * s.Uint32N(10); s.IntN(12) {
	case 0:
		s.sp, s.rp = memory-near, 0x280
	case 1:
		s.rp = memory - near
	case 2:
		s.sp = target + 4 + near
	case 3:
		s.rp = target + 4 + near
	case 4:
		s.rp = s.sp + 40 + near
	}
	var text strings.Builder
	for _, op := range sequence.Ops() {
		switch {
		case op == isa.Literal:
			fmt.Fprintf(&text, "(LITERAL).L %d ", int32(s.value()))
		case int(op) >= isa.Count:
			number := routines.UMStar + uint32(op-codecache.Arithmetic(routines.UMStar))
			fmt.Fprintf(&text, "\n.cell %#x %d\n", int(isa.Literal)|int(isa.Lib)<<8|int(isa.NextFF)<<16, int32(number))
		case codecache.HasStaticTarget(op):
			fmt.Fprintf(&text, "%v %d ", op, target)
		default:
			fmt.Fprintf(&text, "%v ", op)
		}
	}
	assemble := func(source string, origin uint32) conformance.Segment {
		cells, err := isa.Assemble(source, origin)
		if err != nil {
			t.Fatal(err)
		}
		return conformance.Segment{Address: origin, Cells: cells}
	}
	c := &conformance.Case{
		Name:   fmt.Sprintf("%swith SP %#x and RP %#x", &text, s.sp, s.rp),
		Memory: memory, EP: target - 8, SP: s.sp, RP: s.rp,
		Load: []conformance.Segment{
			s.items(variable, 3), s.items(s.sp, 8), s.items(s.rp, 4),
			{Address: machine.ThrowCell, Cells: []uint32{1}},
			// NEXT fuses with nothing, so it keeps the sequence apart from the DUPs,
			// which show whether the copy of the top of the stack is right.
			assemble(text.String()+".align NEXT DUP DUP HALT", machine.Origin),
			assemble(fmt.Sprintf("0 ?BRANCH.L %d .align DUP DUP HALT", machine.Origin), target-8),
		},
	}
	want, err := c.Expect(t.Context(), 200)
	if err != nil {
		t.Fatal(err)
	}
	return conformance.Trial{Case: c, Want: want, Modes: []conformance.Mode{{}}}
}

// Random programs seldom hold a given long sequence, so this tries each one on
// edge values, at the limits of the stacks, and on addresses within the stacks.
func TestEverySuperinstructionAgreesWithTheReference(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, sequence := range fusion.Chosen {
		if slices.Contains(sequence.Ops(), codecache.Leave) {
			continue
		}
		for range tries {
			try := trial(t, sequence, random)
			for _, name := range []string{"token-fused", "closure-fused"} {
				kind, err := engines.Lookup(name)
				if err == nil {
					err = try.Check(t.Context(), kind.New)
				}
				if err != nil {
					t.Fatalf("%s: %v", name, err)
				}
			}
		}
	}
}
