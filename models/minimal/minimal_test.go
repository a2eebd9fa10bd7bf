package minimal

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

const limit = 1e9

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func compile(t *testing.T, text string) *Program {
	t.Helper()
	p, err := Compile(Source{"t.fs", text})
	must(t, err)
	return p
}

func run(t *testing.T, p *Program, promoted ...string) *Machine {
	t.Helper()
	m, err := NewMachine(p, promoted...)
	must(t, err)
	must(t, m.Run(t.Context(), limit, nil))
	return m
}

func onBeetle(t *testing.T, kind engines.Kind, cells []uint32) (*machine.Machine, machine.Result) {
	t.Helper()
	m, err := machine.New(machine.Config{Memory: 1 << 19})
	must(t, err)
	engine, err := kind.New(m)
	must(t, errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)))
	defer engine.Close()
	result, err := engine.Run(t.Context(), limit)
	must(t, err)
	return m, result
}

func beetleStack(t *testing.T, code string) (stack []int32) {
	t.Helper()
	cells, err := isa.Assemble(code+"\n0 HALT", machine.Origin)
	must(t, err)
	m, _ := onBeetle(t, engines.Reference(), cells)
	for addr := m.Size() - 0x104; addr >= m.SP; addr -= 4 {
		stack = append(stack, int32(m.Cells()[addr/4]))
	}
	return stack
}

// Each word is tried as derived and as promoted, on edge values and random ones.
func TestWordsMatchBeetlesInstructions(t *testing.T) {
	// The words that need a setting, with the same in Beetle's assembler.
	settings := map[string][2]string{
		"2*":         {"2*", "1LSHIFT"},
		"r@":         {": x >r r@ r> ; x", ">R R@ R>"},
		"+!":         {"variable v v ! v +! v @", "4096 ! 4096 +! 4096 @"},
		"(literal)":  {": x -5 ; x", "(LITERAL) -5"},
		"(constant)": {"77 constant x x", "(LITERAL) 77"},
		"(variable)": {"variable v variable w v ! w ! v @ w @", "4096 ! 4100 ! 4096 @ 4100 @"},
		"(branch)":   {": x 1 if 1 else 2 then ; x", "1 BRANCH a 2 a:"},
		"(?branch)":  {": x if 1 then ; x", "?BRANCH a 1 a:"},
	}
	edges := []int32{0, 1, -1, 2, 7, -7, math.MaxInt32, math.MinInt32}
	random := rand.New(rand.NewPCG(1, 2))
	var pairs [][2]int32
	for _, a := range edges {
		for _, b := range edges {
			pairs = append(pairs, [2]int32{a, b})
		}
		pairs = append(pairs, [2]int32{int32(random.Uint32()), int32(random.Uint32()) >> random.IntN(32)})
	}
	for _, in := range instructions[primitives:] {
		t.Run(in.name, func(t *testing.T) {
			t.Parallel()
			code, special := settings[in.name]
			if !special {
				code = [2]string{in.name, in.name}
			}
			divides := strings.Contains(in.name, "/") || in.name == "mod"
			for _, pair := range pairs {
				if divides && pair[1] == 0 {
					continue
				}
				inputs := fmt.Sprint(9, pair[0], pair[1], " ")
				p, want := compile(t, inputs+code[0]), beetleStack(t, inputs+code[1])
				derived, promoted := run(t, p), run(t, p, in.name)
				if !slices.Equal(derived.Stack(), want) || !slices.Equal(promoted.Stack(), want) || promoted.Dispatches >= derived.Dispatches {
					t.Errorf("%s: derived gives %d in %d dispatches, promoted %d in %d, and Beetle %d",
						inputs, derived.Stack(), derived.Dispatches, promoted.Stack(), promoted.Dispatches, want)
				}
			}
		})
	}
}

func TestPhases(t *testing.T) {
	// Each v is two calls, R> and EXIT. Then come !, which alone has three phases, and the last EXIT.
	if m := run(t, compile(t, "variable v  v v !")); m.Dispatches != 10 || m.Phases != 21 || m.MD == 0 {
		t.Errorf("%d dispatches and %d phases", m.Dispatches, m.Phases)
	}
}

func TestSampleAgreesEverywhere(t *testing.T) {
	system, err := forth.New(machine.Config{}, engines.Reference().New)
	must(t, err)
	must(t, system.Evaluate(t.Context(), "program.fs", Sample+" main"))
	want, err := system.Pop()
	must(t, err)
	p := compile(t, Sample)
	if got := run(t, p).Stack(); !slices.Equal(got, []int32{want}) {
		t.Errorf("the minimal machine gives %d, and our Forth %d", got, want)
	}
	cells, err := p.Beetle()
	must(t, err)
	m, result := onBeetle(t, engines.Default(), cells)
	if result.Reason != want {
		t.Errorf("Beetle gives %d, and our Forth %d", result.Reason, want)
	}
	t.Logf("%d in %d cycles", want, result.Cycles)

	// After the first few, it runs only the minimal machine's instructions.
	m.SP = m.Size() - 0x100
	must(t, m.Start(machine.Origin))
	allowed := strings.Fields("1+ 0= AND INVERT >R R> @ ! EXIT CALL CALLI NEXT")
	for cycle := range 200_000 {
		if name := isa.Opcode(m.A).String(); cycle > 12 && !slices.Contains(allowed, name) {
			t.Fatalf("cycle %d is %s", cycle, name)
		}
		_, err := m.Step(t.Context())
		must(t, err)
	}
}

func TestClosingExample(t *testing.T) {
	if got := run(t, compile(t, ClosingExample)).Stack(); !slices.Equal(got, []int32{-1}) {
		t.Errorf("4 + 2 > 2 gives %d", got)
	}
}

func TestProfilePredictsEachSaving(t *testing.T) {
	p := compile(t, "variable v : main 45 -7 /mod * v +! v @ 3 max ;")
	m, err := NewMachine(p)
	must(t, err)
	spent, err := m.profile(t.Context(), limit)
	must(t, err)
	var best uint64
	for i, w := range p.words {
		if w.derived && opcode(w.name) >= primitives {
			if saved := m.Dispatches - run(t, p, w.name).Dispatches; saved != spent[i] {
				t.Errorf("promoting %s saves %d dispatches, but the profile says %d", w.name, saved, spent[i])
			}
			best = max(best, spent[i])
		}
	}
	rounds, err := Experiment(t.Context(), p, limit)
	must(t, err)
	// At the end each word of main is one dispatch, or two for v; then there are a call and two exits.
	if rounds[0].Primitives != 9 || rounds[0].Dispatches-rounds[1].Dispatches != best || rounds[len(rounds)-1].Dispatches != 15 {
		t.Errorf("got %+v", rounds)
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"\n: x frob ;":             "t.fs:2: frob: undefined word",
		": x if ;":                 "t.fs:1: ;: unbalanced control structure",
		": x begin then ;":         "t.fs:1: then: unbalanced control structure",
		": x else ;":               "t.fs:1: else: unbalanced control structure",
		": x 1":                    "t.fs:1: the source ends inside a definition or a comment",
		"constant x":               "t.fs:1: constant: a number must come just before it",
		"8 allot":                  "t.fs:1: allot: it must follow CREATE or VARIABLE",
		"create x -1 allot":        "t.fs:1: allot: memory is limited to 1048576 cells",
		":":                        "t.fs:1: :: a name is missing",
		": x ;":                    "there is nothing to run: define main, or give words to run",
		": main drop ;":            "drop+4, under main: stack underflow",
		": main 3 @ ;":             "main+8: invalid address 3",
		": main recurse ;":         "main: return stack overflow",
		": main 1 0 / ;":           "u/mod+24, under main: invalid address -1",
		": main begin again ;":     "still running after 100000 dispatches",
		"variable v : main v >r ;": "v+4: not an instruction",
	} {
		p, err := Compile(Source{"t.fs", text})
		if err == nil {
			var m *Machine
			m, err = NewMachine(p)
			must(t, err)
			err = m.Run(t.Context(), 100_000, nil)
		}
		if err == nil || err.Error() != want {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
