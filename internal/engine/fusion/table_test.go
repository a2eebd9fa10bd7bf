package fusion

import (
	"fmt"
	"slices"
	"testing"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/isa"
)

func parsed(t *testing.T, text string) Sequence {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSpellTurnsConstantsIntoOperands(t *testing.T) {
	got, operands := Spell([]codecache.Instr{
		{Op: isa.CellPlus}, {Op: isa.Literal, Operand: 7}, {Op: isa.Minus}, {Op: isa.One}, {Op: isa.ZeroLess}, {Op: isa.Call, Here: 64},
	})
	if got.String() != "#+ #+ # #< CALL" || !slices.Equal(operands, []uint32{4, 1<<32 - 7, 1, 0, 64}) {
		t.Errorf("got %v with %v", got, operands)
	}
}

func TestCoverIsNotGreedy(t *testing.T) {
	table := Table{parsed(t, "DUP @"), parsed(t, "@ #< ?BRANCH")}
	slices.Sort(table)
	if got := fmt.Sprintf("%q", table.Cover(parsed(t, "DUP @ #< ?BRANCH"))); got != `["DUP" "@ #< ?BRANCH"]` {
		t.Errorf("got %s", got)
	}
}

func TestParseRefusesWhatIsNoPart(t *testing.T) {
	for _, text := range []string{"DUPE", "#DUP", "##"} {
		if _, err := Parse(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

// A sequence that a trace is never spelled as would be dead code.
func TestEachChosenSequenceCanBeMet(t *testing.T) {
	for token, sequence := range Chosen {
		var trace []codecache.Instr
		for _, op := range sequence.Ops() {
			trace = append(trace, codecache.Instr{Op: op})
		}
		Chosen.fuse(trace)
		if groups := slices.Collect(Chosen.Groups(trace)); len(groups) != 1 || groups[0].Token != token {
			t.Errorf("%v became %v", sequence, groups)
		}
	}
}
