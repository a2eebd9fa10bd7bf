package forth_test

import (
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

func TestFloatOutput(t *testing.T) {
	f := startDefault(t)
	for code, want := range map[string]string{
		"0e f. -1.5e f. 100e f. 1e20 f. 1e 3e f/ f. 1.25e-5 f.": "0. -1.5 100. 100000000000000000000. 0.333333333333333 0.0000125 ",
		"1e 0e f/ fdup f. fnegate fs. 0e 0e f/ fe.":             "inf -inf nan ",
		"3 set-precision 12345e fdup f. fdup fs. fe.":           "12300. 1.23E4 12.3E3 ",
		"3 set-precision -1.234e-4 fdup f. fdup fs. fe.":        "-0.000123 -1.23E-4 -123.E-6 ",
		"0 set-precision 123e fe.":                              "100.E0 ",
		"1000 set-precision 5e-324 f.":                          "0." + strings.Repeat("0", 323) + "49406564584124654 ",
		"1e -2.5e f.s fdrop fdrop":                              "<2> 1.000000000000E0 -2.50000000000E0 ",
	} {
		f.expectPrinted("15 set-precision "+code, want)
	}
}

func TestFloatsBeyondGforth(t *testing.T) {
	onEveryEngine(t, machine.Config{Memory: 256 << 10}, func(f fixture) {
		f.expect("1e fvalue x  : more x 1e f+ to x ;  more x f>s  7e to x more ' x execute f>s", 2, 8)
		f.expect("3e -0e fcopysign f>s  -3e falog 1e-3 f=", -3, -1)
		f.expect("1e99 f>d  0e 0e f/ f>d", -1, 1<<31-1, 0, 0)
		f.expect("5e pad faligned cell+ dup f! f@ f>s", 5)
		f.expect(`: flood begin 1e again ;  ' flood catch fdepth`, -44, 0)
		f.expect(`: full s" floating-stack" environment? drop 0 do 1e loop fdepth 1 throw ;  ' full catch`, 1)
		f.expect("1e ' f+ catch f>s  -1 ' fpick catch nip", -45, 1, -45)
		f.expect("-8 ' f@ catch nip  2 ' f@ catch nip  1e -8 ' f! catch nip f>s", -9, -23, -9, 1)
		f.expect(": wild 1 fp! fdup ;  ' wild catch", -23)
		// A store into code that has run.
		f.expect(":noname 1000 ;  :noname 2000 ;  over execute -rot  f@ dup f!  execute", 1000, 2000)
	})
}

func TestFloatErrors(t *testing.T) {
	f := startDefault(t)
	for code, want := range map[string]string{
		"1e 2e fdrop fdrop f.": "f.: floating-point stack underflow",
		"1e 1e1.5":             "1e1.5: undefined word",
		"1e .e":                ".e: undefined word",
	} {
		if err := f.Evaluate(t.Context(), "test", code); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", code, err, want)
		}
		f.expect("fdepth", 0)
	}
}

func TestGforthFloatTests(t *testing.T) {
	dir := gforthDir(t)
	onEveryEngine(t, machine.Config{Files: machine.HostFiles()}, func(f fixture) {
		f.include(dir, "test", "tester.fs")
		f.include(dir, "test", "float.fs")
		if printed := strings.TrimSpace(f.output.String()); printed != "" {
			f.t.Error(printed)
		}
		f.expect("{ 1e -> 2e }")
		if !strings.Contains(f.output.String(), "INCORRECT") {
			f.t.Error("the tester does not look at floats")
		}
	})
}

func TestGforthComplexNumbers(t *testing.T) {
	f := start(t, machine.Config{Files: machine.HostFiles()}, engines.Default().New)
	f.include(gforthDir(t), "complex.fs")
	if f.expect("6 set-precision  1e 2e 3e 4e z* z.  1e 1e zsin z."); f.output.String() != "-5. +10. i 1.29846 +0.634964 i " {
		t.Errorf("printed %q", f.output)
	}
}
