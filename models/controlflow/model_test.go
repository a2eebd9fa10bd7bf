package controlflow_test

import (
	"context"
	"errors"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/models/controlflow"
)

func source(text string) controlflow.Source { return controlflow.Source{Name: "t.fs", Text: text} }

func run(t *testing.T, text string) *controlflow.Result {
	t.Helper()
	result, err := controlflow.Run(t.Context(), controlflow.Options{Trace: true}, source(text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return result
}

func factorials(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../../examples/models/factorial.fs")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func expectTable(t *testing.T, trace []controlflow.Row, want ...string) {
	t.Helper()
	var got []string
	for _, row := range trace {
		got = append(got, strings.Join([]string{row.Process, row.Word, row.Stack, row.Output}, "|"))
	}
	if start := slices.Index(got, want[0]); start < 0 || !slices.Equal(got[start:], want) {
		t.Errorf("got\n%s\nwant it to end with\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestFigure13(t *testing.T) {
	text, _, _ := strings.Cut(factorials(t), ": fact_r")
	expectTable(t, run(t, text).Trace,
		"INTERP|: FACT_W||fact_w =",
		"IMMEDIATE|BEGIN|[L_1,dest]|L_1:",
		"COMPILE|DUP 0 >|[L_1,dest]|dup 0 >",
		"COMPILE|WHILE|[L_1,dest]|",
		"IMMEDIATE|IF|[L_1,dest] [L_2,orig]|ifzero L_2",
		"IMMEDIATE|1 CS-ROLL|[L_2,orig] [L_1,dest]|",
		"COMPILE|TUCK * SWAP 1 -|[L_2,orig] [L_1,dest]|tuck * swap 1 -",
		"COMPILE|REPEAT|[L_2,orig] [L_1,dest]|",
		"IMMEDIATE|AGAIN|[L_2,orig]|goto L_1",
		"IMMEDIATE|THEN||L_2:")
}

// The figure calls its label L_2, so one is used up first. It also shows that
// label on the stack a row before IF makes it.
func TestFigure14(t *testing.T) {
	_, text, _ := strings.Cut(factorials(t), ": fact_r")
	expectTable(t, run(t, ": spare if then ;  : fact_r"+text).Trace,
		"INTERP|: FACT_R||fact_r =",
		"COMPILE|DUP 0 >||dup 0 >",
		"IMMEDIATE|IF|[L_2,orig]|ifzero L_2",
		"COMPILE|TUCK * SWAP 1 -|[L_2,orig]|tuck * swap 1 -",
		"COMPILE|RECURSE|[L_2,orig]|call fact_r",
		"IMMEDIATE|THEN||L_2:")
}

func TestProgramsOnEveryEngine(t *testing.T) {
	for text, want := range map[string][]int32{
		factorials(t) + "1 5 fact_w 1 12 FACT_R": {120, 0, 479001600, 0},
		"":                                       nil,
		"-7 2 / 7 -2 / -2147483648 -1 / 1 2 < 1 2 > 3 3 =":                                               {-4, -4, -2147483648, -1, 0, -1},
		": a 1 ; : b a ; : a a 1 + ; a b":                                                                {2, 1},
		": x ( a \n comment) 1 exit 2 ; \\ 3\nx":                                                         {1},
		": deep dup if 1 - recurse 1 + then ; 500 deep":                                                  {500},
		"7 : leave 1 + 5 ; immediate : x leave ; 9":                                                      {8, 5, 9},
		": thens begin postpone then 1 - dup 0 = until drop ; immediate 2 : x if if 5 thens ; 1 1 x 0 x": {5},
	} {
		result := run(t, text)
		if !slices.Equal(result.Stack, want) {
			t.Errorf("%s left %d, want %d", text, result.Stack, want)
		}
		for _, kind := range engines.All() {
			if err := result.CheckOn(t.Context(), kind.New); err != nil {
				t.Errorf("%s on %s: %v", text, kind.Name, err)
			}
		}
		if result.Stack = append(result.Stack, 0); result.CheckOn(t.Context(), engines.Reference().New) == nil {
			t.Errorf("%s: a wrong stack passes the check", text)
		}
	}
}

func TestBoundedCheck(t *testing.T) {
	program := source(factorials(t) + ": wrong dup 7 = if 1 + then fact_r ;")
	if err := controlflow.Compare(t.Context(), controlflow.Options{}, "fact_w", "fact_r", 40, program); err != nil {
		t.Error(err)
	}
	err := controlflow.Compare(t.Context(), controlflow.Options{}, "fact_w", "wrong", 40, program)
	if err == nil || err.Error() != "for n = 7, fact_w leaves [5040] and wrong leaves [40320]" {
		t.Errorf("got %v", err)
	}
}

func TestErrorsAreLocatedAndNothingLeaks(t *testing.T) {
	before := runtime.NumGoroutine()
	for text, want := range map[string]string{
		": x begin\nthen ;":                  "2: then: wants orig, but the top of the control-flow stack is the dest of BEGIN at t.fs:1",
		": x again ;":                        "1: again: there is no dest to resolve: the control-flow stack is empty",
		": x if\n\n;":                        "3: ;: the orig of IF at t.fs:1 is not resolved",
		": r 1 cs-roll ; immediate : x if r": "1: r: there is no item 1 on a control-flow stack of 1",
		": p 0 cs-pick ; immediate : x if p": "1: p: cs-pick would copy the orig of IF at t.fs:1, which can be resolved only once",
		": p postpone if ; immediate p":      "1: p: it runs if, which belongs inside a definition",
		": x postpone dup ;":                 "1: dup: POSTPONE needs a control word or an immediate word",
		": x\n1":                             "1: x: the source ends inside this definition",
		": x over ;":                         "1: over: undefined word",
		": x : y ;":                          "1: :: this word cannot be used inside a definition",
		": dup ;":                            "1: dup: a definition needs a name that is not a number or a word of the grammar",
		"if":                                 "1: if: this word belongs inside a definition",
		"1 +":                                "1: +: the data stack is too shallow for +",
		": x if then ; x":                    "1: x: the data stack is too shallow",
		"1 0 /":                              "1: /: division by zero",
		"( open":                             "1: (: the source ends inside this comment",
		": x begin again ; x":                "1: x: still running after 1000 steps",
		": x recurse ; immediate : y x ;":    "1: x: still running after 1000 steps",
	} {
		if _, err := controlflow.Run(t.Context(), controlflow.Options{MaxSteps: 1000}, source(text)); err == nil || err.Error() != "t.fs:"+want {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, err := controlflow.Run(ctx, controlflow.Options{}, source(": x begin again ; x")); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the context's error", err)
	}
	run(t, factorials(t))
	// A goroutine that has said it is done may take a moment to go.
	for deadline := time.Now().Add(10 * time.Second); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d goroutines are left", runtime.NumGoroutine()-before)
		}
	}
}
