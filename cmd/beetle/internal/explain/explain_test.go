package explain

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
)

func explain(t *testing.T, source, run string, kinds ...engines.Kind) *Explanation {
	t.Helper()
	e, err := Explain(t.Context(), Request{Name: "t", Source: source, Run: run, Engines: kinds, MaxSteps: 1000})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestSquare(t *testing.T) {
	// For each engine: the loads that reach *, and the size of the thread.
	want := map[string][2]int{
		"switch": {1, 4}, "table": {2, 4}, "token": {2, 6}, "ttc": {2, 7}, "segment": {1, 10}, "itc": {2, 32}, "dtc": {1, 32},
		"plain-switch": {1, 4}, "plain-table": {2, 4},
	}
	e := explain(t, ": square dup * ;", "7 square", engines.All()...)
	var data []string
	for _, step := range e.Steps {
		data = append(data, step.Instruction+" "+step.Data)
	}
	if !slices.Equal(data, []string{"DUP <1> 7", "* <2> 7 7", "EXIT <1> 49"}) {
		t.Fatalf("the steps are %q", data)
	}
	for i, thread := range e.Threads {
		move := e.Steps[1].Moves[i]
		if want, ok := want[thread.Engine]; ok && (len(move.Loads) != want[0] || thread.Bytes != want[1]) {
			t.Errorf("%s: %d bytes, and loads %q", thread.Engine, thread.Bytes, move.Loads)
		}
		// Following the engine's own pointers must lead to code that multiplies.
		slot := thread.Slots[move.Slot]
		if code := strings.Join(slices.Concat(slot.Contents, slot.Body), "\n"); !regexp.MustCompile(`mul|\w ?\* ?\w`).MatchString(code) {
			t.Errorf("%s: * leads to\n%s", thread.Engine, code)
		}
	}
}

const everyKind = `variable v  : maker create , does> @ 100000000 + ;  1 maker made
	: inner {: a :} a 1 and if ." odd" else a v +! then ;
	: outer 3 0 do i ['] inner execute 65 emit made drop 1 +loop begin v @ while -1 v +! repeat ;`

func TestEveryKindOfCode(t *testing.T) {
	e := explain(t, everyKind, "outer", engines.All()...)
	if len(e.Steps) < 80 || e.Ending != `<0>, having printed "AoddAA"` {
		t.Fatalf("%d steps, ending %s", len(e.Steps), e.Ending)
	}
	for i, thread := range e.Threads {
		total := 0
		for _, slot := range thread.Slots {
			if total += slot.Bytes; len(slot.Contents) == 0 && slot.Bytes > 0 || slot.Code != "" && len(slot.Body) == 0 {
				t.Errorf("%s: %+v is incomplete", thread.Engine, slot)
			}
		}
		// Cells have unused bytes, and subroutine threading has code for rare cases.
		if padded := regexp.MustCompile(`^((plain-)?(switch|table)|stc)`).MatchString(thread.Engine); total > thread.Bytes || total < thread.Bytes && !padded {
			t.Errorf("%s: the slots take %d bytes, and the thread %d", thread.Engine, total, thread.Bytes)
		}
		for n, step := range e.Steps {
			afterHost := n > 0 && e.Steps[n-1].Instruction == "LIB" || n > 1 && e.Steps[n-2].Instruction == "LIB"
			if move := step.Moves[i]; move.Slot < 0 && step.Instruction != "NEXT" && !afterHost {
				t.Errorf("%s: step %d, %s, is in no slot: %q", thread.Engine, n, step.Instruction, move.Loads)
			}
		}
	}
	var text bytes.Buffer
	if err := e.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(text.String()) {
		if len(line) > 130 {
			t.Errorf("too wide: %s", line)
		}
	}
}

func TestInstructionsAreNamedNotNumbered(t *testing.T) {
	e := explain(t, everyKind+" : square dup * ;", "outer 7 square", engines.All()...)
	var text, page strings.Builder
	if err := errors.Join(e.WriteText(&text), e.WriteHTML(&page)); err != nil {
		t.Fatal(err)
	}
	// Any identifier that holds an opcode, any maker's name, and the linker's names for closures and methods.
	numbered := regexp.MustCompile(`[A-Za-z]0x[0-9A-F]{2}\w*|\bmake\d+|\.func\d|\w\.exec\b`)
	if found := numbered.FindAllString(text.String()+page.String(), 5); found != nil {
		t.Errorf("generated names are shown: %q", found)
	}
	// What the thread holds for the * of square, the last load, and the start of the code.
	want := map[string][3]string{
		"table":           {"25", "its code = func *", "func op«*»("},
		"plain-table":     {"25", "its code = func *", "func op«*»("},
		"closure":         {"*", "its code = func *", "func make«*»("},
		"plain-closures":  {"*", "its code = func *", "func make«*»("},
		"closure-fused":   {"DUP *", "its code = func DUP *", "func make«DUP *»("},
		"plain-interface": {"*", "exec = method *", "func (in *instr«*») exec("},
	}
	for i, thread := range e.Threads {
		if want, ok := want[thread.Engine]; ok {
			slot := thread.Slots[e.Steps[len(e.Steps)-2].Moves[i].Slot]
			if !slices.Equal(slot.Contents, want[:1]) || slot.Loads[len(slot.Loads)-1] != want[1] || !strings.HasPrefix(slot.Body[0], want[2]) {
				t.Errorf("%s: %q, %q and %q, want %q", thread.Engine, slot.Contents, slot.Loads, slot.Body[0], want)
			}
		}
		for _, slot := range thread.Slots {
			if slot.Name == "stub" && strings.HasSuffix(slot.Code, "NEXT") {
				t.Errorf("%s: a stub is named after the opcode that it borrows: %s", thread.Engine, slot.Code)
			}
		}
	}
}

func TestAWordMayLookLikeAGeneratedName(t *testing.T) {
	var text strings.Builder
	if err := explain(t, ": make99999 dup * ; : op0x25 make99999 ;", "7 op0x25", engines.All()...).WriteText(&text); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"\nmake99999: 4 bytes", "\nop0x25, ", "within make99999"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in\n%s", want, &text)
		}
	}
}

const hostileName = `</script><img/src=x>`

func samplePage(t *testing.T) string {
	t.Helper()
	var kinds []engines.Kind
	for _, name := range []string{"switch", "token"} {
		kind, err := engines.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		kinds = append(kinds, kind)
	}
	var page strings.Builder
	if err := explain(t, ": "+hostileName+" dup * ;", "7 "+hostileName, kinds...).WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestPageIsSelfContainedAndNamesStayText(t *testing.T) {
	if found := regexp.MustCompile(`<img|https?:|\ssrc=|url\(`).FindString(samplePage(t)); found != "" {
		t.Errorf("the page has %s", found)
	}
}
