package controlflow_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/models/controlflow"
)

var programs = flag.Int("programs", 200, "how many random programs TestJudgeOurCompiler tries")

// A writer makes a program whose control flow is as tangled as the six words
// allow. Every word is ( fuel sum -- fuel' sum' ), and each jump back spends
// fuel, so that it ends. The sum records the path taken.
type writer struct {
	*rand.Rand
	text   strings.Builder
	body   []string
	open   []string // the control-flow stack, as "orig" and "dest"
	macros int
}

const spend = "swap 1 - tuck 0 <" // leaves true when the fuel has run out

func randomProgram(seed uint64) string {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 0))}
	words := 1 + w.IntN(3)
	for word := range words {
		w.body = nil
		for range 4 + w.IntN(14) {
			w.work(word)
			w.control(false)
		}
		for len(w.open) > 0 {
			w.work(word)
			w.control(true)
		}
		fmt.Fprintf(&w.text, ": w%d\n%s ;\n", word, strings.Join(w.body, "\n"))
	}
	for start := range 4 {
		fmt.Fprintf(&w.text, "12 %d w%d\n", start, words-1)
	}
	return w.text.String()
}

func (w *writer) work(word int) {
	text := fmt.Sprintf("3 * %d +", w.IntN(1<<w.IntN(31)))
	switch w.IntN(16) {
	case 0, 1, 2:
		return // so that jumps and labels meet
	case 3:
		text = strings.Repeat("dup 7 / - 1 + ", 80) // too far for a short jump
	case 4:
		text = spend + " 0 = if recurse then"
	case 5:
		text = w.test() + " if " + w.test() + " if exit then then"
	case 6, 7:
		if word > 0 {
			text = fmt.Sprintf("w%d", w.IntN(word))
		}
	}
	w.body = append(w.body, text)
}

func (w *writer) test() string {
	return fmt.Sprintf("dup dup %d / %[1]d * %s", 2+w.IntN(2), []string{"=", "-", ">"}[w.IntN(3)])
}

// control adds a control word: some shuffling, at most one jump, and then labels.
func (w *writer) control(closing bool) {
	var steps []string
	do := func(name string, pushes string) {
		if steps = append(steps, "postpone "+name); pushes == "" {
			w.open = w.open[:len(w.open)-1]
		} else {
			w.open = append(w.open, pushes)
		}
	}
	shuffle := func() (top string) {
		if n := len(w.open); n > 0 && w.IntN(2) == 0 {
			k := w.IntN(n)
			item := w.open[n-1-k]
			if item == "dest" && !closing && w.IntN(3) == 0 {
				steps = append(steps, fmt.Sprint(k, " cs-pick"))
			} else {
				steps, w.open = append(steps, fmt.Sprint(k, " cs-roll")), slices.Delete(w.open, n-1-k, n-k)
			}
			w.open = append(w.open, item)
		}
		if len(w.open) == 0 {
			return ""
		}
		return w.open[len(w.open)-1]
	}
	switch top, choice := shuffle(), w.IntN(12); {
	case top == "dest" && choice == 0:
		w.body = append(w.body, spend+" if exit then")
		do("again", "")
	case top == "dest" && (choice < 4 || closing):
		w.body = append(w.body, spend)
		do("until", "")
	case closing:
	case choice < 7:
		w.body = append(w.body, w.test())
		do("if", "orig")
	case choice == 7:
		do("ahead", "orig")
	}
	for range w.IntN(3) {
		if top := shuffle(); top == "orig" && (closing || w.IntN(3) > 0) {
			do("then", "")
		} else if !closing && w.IntN(2) == 0 {
			do("begin", "dest")
		}
	}
	w.body = append(w.body, w.macro(steps))
}

// macro defines an immediate word for the steps, perhaps out of other such words.
func (w *writer) macro(steps []string) string {
	if name, ok := strings.CutPrefix(strings.Join(steps, " "), "postpone "); ok && len(steps) == 1 && w.IntN(2) == 0 {
		return name
	}
	if len(steps) > 1 && w.IntN(2) == 0 {
		cut := 1 + w.IntN(len(steps)-1)
		steps = append([]string{"postpone " + w.macro(steps[:cut])}, steps[cut:]...)
	}
	w.macros++
	fmt.Fprintf(&w.text, ": c%d %s ; immediate\n", w.macros, strings.Join(steps, " "))
	return fmt.Sprintf("c%d", w.macros)
}

func stackInForth(t *testing.T, kind engines.Kind, text string) ([]int32, error) {
	system, err := forth.New(machine.Config{Memory: 2 << 20}, kind.New)
	if err != nil {
		t.Fatal(err)
	}
	defer system.Close()
	err = system.Evaluate(t.Context(), "t.fs", text)
	stack := make([]int32, system.Depth())
	for i := range slices.Backward(stack) {
		stack[i], _ = system.Pop() // Depth has counted them
	}
	return stack, err
}

// The model shares no code with our Forth, so it is an independent judge of its compiler.
func TestJudgeOurCompiler(t *testing.T) {
	// This does not swap two origs, so the program still compiles, and ends.
	const brokenRoll = ": cs-roll dup 1 = if 3 pick 15 and 2 = 2 pick 15 and 2 = and if drop exit then then cs-roll ;\n"
	kinds, caught := engines.All(), 0
	for seed := range *programs {
		text, kind := randomProgram(uint64(seed)), kinds[seed%len(kinds)]
		want, err := controlflow.Run(t.Context(), controlflow.Options{}, source(text))
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		if got, err := stackInForth(t, kind, text); err != nil || !slices.Equal(got, want.Stack) {
			t.Fatalf("seed %d on %s: our Forth leaves %d (%v), and the model %d\n%s", seed, kind.Name, got, err, want.Stack, text)
		}
		if err := want.CheckOn(t.Context(), kind.New); err != nil {
			t.Fatalf("seed %d lowered, on %s: %v", seed, kind.Name, err)
		}
		if seed < 40 {
			if got, err := stackInForth(t, kinds[0], brokenRoll+text); err == nil && !slices.Equal(got, want.Stack) {
				caught++
			}
		}
	}
	if caught == 0 && *programs >= 40 {
		t.Error("a compiler that sometimes skips a CS-ROLL was never caught")
	}
}
