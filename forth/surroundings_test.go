package forth_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

func (f fixture) expectPrinted(code, want string) {
	f.t.Helper()
	f.output.Reset()
	if f.expect(code); f.output.String() != want {
		f.t.Errorf("%s printed %q, want %q", code, f.output, want)
	}
}

func TestNothingGranted(t *testing.T) {
	f := start(t, machine.Config{}, engines.Default().New)
	f.expect(`argc @  next-arg  s" PATH" getenv`, 1, 0, 0, 0, 0)
	f.expect("100000 ms  utime  ms@  time&date", 0, 0, 0, 0, 0, 0, 1, 1, 1970)
	f.expect(`key?  form  s" x" stderr write-line`, 0, 24, 80, 0)
}

func TestArgumentsAndEnvironment(t *testing.T) {
	long := strings.Repeat("x", 5000)
	getenv := func(name string) string { return map[string]string{"A": "one", "B": long}[name] }
	onEveryEngine(t, machine.Config{Process: &machine.Process{Args: []string{"prog", "a b", "", "é"}, Getenv: getenv}}, func(f fixture) {
		f.expectPrinted("argc ? 3 arg type 4 arg . . -1 arg . .", "4 é0 0 0 0 ")
		f.expectPrinted("next-arg type next-arg nip . shift-args shift-args argc ? argv @ @ cstring>sstring type", "a b0 1 prog")
		f.expectPrinted(`s" A" getenv s" B" getenv type type s" C" getenv . .`, long+"one0 0 ")
		f.expect(`s" B" getenv  unused  s" B" getenv 2drop  unused =  -rot s" B" getenv d=`, -1, -1)
	})
}

func TestScreenAndKeys(t *testing.T) {
	keys := "a\x1b[A\x1bOP\x1b[3~\x1b[24~\x1b[1;5C\x1b[7~\x1b[15;4~\x1b[Z\x1bx\x1b"
	f := start(t, machine.Config{Input: strings.NewReader(keys)}, engines.Default().New)
	f.expectPrinted("hex 0B 9 at-xy page decimal", "\x1b[10;12H\x1b[2J\x1b[1;1H")
	f.expect("ekey? ekey ekey>char over ekey>fkey", -1, 'a', -1, 'a', 0)
	for _, want := range []string{"k-up", "k-f1", "k-delete", "k-f12", "k-right k-ctrl-mask or", "k-home", "k-f5 k-shift-mask or k-alt-mask or", "k-f12 1+"} {
		f.expect("ekey ekey>char swap ekey>fkey swap "+want+" =", 0, -1, -1)
	}
	f.expect("ekey key? key ekey key? ekey ekey>fkey nip", 27, -1, 'x', 27, 0, 0)
}

// lackingRoutines runs the image as a Beetle without built-in routines would.
func lackingRoutines(t *testing.T, input string) string {
	t.Helper()
	image, err := os.ReadFile("forth.obj")
	if err != nil {
		t.Fatal(err)
	}
	var output strings.Builder
	m, err := machine.New(machine.Config{Memory: 256 << 10, Input: strings.NewReader(input), Output: &output})
	if err != nil {
		t.Fatal(err)
	}
	if err := m.LoadObject(bytes.NewReader(image), machine.Origin); err != nil {
		t.Fatal(err)
	}
	var result machine.Result
	for err = m.Start(machine.Origin); err == nil && !result.Halted; result, err = m.Step(t.Context()) {
		if routines.Marked(m.A>>8) && byte(m.A) == byte(isa.Lib) {
			m.A &= 0xFF // spell NEXT the other way
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return output.String()
}

func TestOnAHostWithoutRoutines(t *testing.T) {
	got := lackingRoutines(t, "1e\n: x f+ ; x\n1ex\n99 lib\n"+`s" floating" environment? . argc ? 5 ms utime d. s" A" getenv . . 2 floats .`)
	const want = `<stdin>:1: 1e: this host lacks floating point
<stdin>:2: x: this host lacks floating point
<stdin>:3: 1ex: undefined word, or malformed number
<stdin>:4: lib: library routine not provided
0 1 0 0 0 16 `
	if got != want {
		t.Errorf("printed %q, want %q", got, want)
	}
}
