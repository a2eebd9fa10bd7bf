package forth_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/forth/internal/bootstrap"
	"github.com/beetlelab/beetle/machine"
)

// A fixture is a System whose methods fail the test on any error.
type fixture struct {
	*forth.System
	t      *testing.T
	output *bytes.Buffer
}

func start(t *testing.T, cfg machine.Config, newEngine engines.Factory) fixture {
	t.Helper()
	output := new(bytes.Buffer)
	cfg.Output = output
	s, err := forth.New(cfg, newEngine)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return fixture{s, t, output}
}

func startDefault(t *testing.T) fixture {
	t.Helper()
	return start(t, machine.Config{Files: machine.HostFiles()}, engines.Default().New)
}

func onEveryEngine(t *testing.T, cfg machine.Config, test func(fixture)) {
	for _, kind := range append(engines.All(), engines.Reference()) {
		t.Run(kind.Name, func(t *testing.T) { test(start(t, cfg, kind.New)) })
	}
}

func (f fixture) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f fixture) include(path ...string) {
	f.t.Helper()
	f.must(f.Include(f.t.Context(), filepath.Join(path...)))
}

// eval returns, and removes, what code leaves on the stack.
func (f fixture) eval(code string) []int32 {
	f.t.Helper()
	if err := f.Evaluate(f.t.Context(), "test", code); err != nil {
		f.t.Fatalf("%.200s: %v", code, err)
	}
	stack := make([]int32, f.Depth())
	for i := range slices.Backward(stack) {
		var err error
		stack[i], err = f.Pop()
		f.must(err)
	}
	return stack
}

func (f fixture) expect(code string, want ...int32) {
	f.t.Helper()
	if got := f.eval(code); !slices.Equal(got, want) {
		f.t.Errorf("%.400s left %d, want %d", code, got, want)
	}
}

func (f fixture) find(name string) uint32 {
	f.t.Helper()
	xt, found, err := f.Find(f.t.Context(), name)
	if err != nil || !found {
		f.t.Fatalf("Find(%q) = %v, %v", name, found, err)
	}
	return xt
}

func TestGeneratedFilesAreFresh(t *testing.T) {
	image, symbols, err := bootstrap.Build(os.DirFS("source"))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][]byte{"forth.obj": image, "../internal/forthmap/symbols.go": symbols} {
		if got, err := os.ReadFile(name); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is stale (%v): run go generate ./forth", name, err)
		}
	}
}

func absolute(t *testing.T, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWords(t *testing.T) {
	tester := absolute(t, "testdata/tester.fs")
	files, err := filepath.Glob(absolute(t, "testdata/words/*.fs"))
	if err != nil || len(files) == 0 {
		t.Fatal("no word tests", err)
	}
	t.Chdir(t.TempDir())
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(file), func(t *testing.T) {
			onEveryEngine(t, machine.Config{Memory: 1 << 20, Files: machine.HostFiles()}, func(f fixture) {
				f.include(tester)
				f.include(file)
				f.expect("#tests @", int32(bytes.Count(text, []byte("t{ "))))
			})
		})
	}
}

func TestOutput(t *testing.T) {
	f := startDefault(t)
	for code, want := range map[string]string{
		"-1 . -1 u. 5 3 .r -5 1 .r 7 2 u.r": "-1 4294967295   5-5 7",
		"255 hex . decimal -3. d.":          "FF -3 ",
		"1 2 .s 2drop":                      "<2> 1 2 ",
		`: x ." é" 2 spaces -1 spaces ; x`:  "é  ",
		"order":                             "forth forth  current: forth ",
		"4 3 dump":                          "00000004  00 00 00" + strings.Repeat("   ", 13) + "  ...\n",
		"vocabulary v also v definitions : a ; : b ; words previous definitions": "b a \n",
		".( now) cr": "now\n",
	} {
		f.output.Reset()
		if f.expect(code); f.output.String() != want {
			t.Errorf("%s printed %q, want %q", code, f.output, want)
		}
	}
}

func TestSee(t *testing.T) {
	f := startDefault(t)
	f.expect(`variable v  : x v @ if ." text" then create does> 1000 + ; immediate  see x`)
	got := strings.Join(strings.Fields(regexp.MustCompile(`\$\w+|\b\d{5,}`).ReplaceAllString(f.output.String(), "")), " ")
	const want = ": x (LITERAL)I v @ ?BRANCHI BRANCHI (LITERAL)I CELL CALLI type CALLI create " +
		"(LITERAL) CALLI (does>) EXIT (LITERAL)I 1000 + EXIT ; immediate"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// Cycles stand in for time, because they do not vary.
func TestCompilingTakesLinearTime(t *testing.T) {
	cycles := func(definitions int) uint64 {
		var source strings.Builder
		for i := range definitions {
			fmt.Fprintf(&source, ": w%d {: a :} a if %[1]d else a 1+ then ;\n", i)
		}
		left := machine.Unlimited
		startBudgeted(t, machine.Config{}, &left).expect(source.String())
		return machine.Unlimited - left
	}
	if small, large := cycles(1500), cycles(15000); large > 12*small {
		t.Errorf("ten times the source takes %d cycles, against %d", large, small)
	}
}

func TestExecute(t *testing.T) {
	onEveryEngine(t, machine.Config{}, func(f fixture) {
		f.expect(": sum 0 swap 0 do i + loop ;")
		xt := f.find("SUM")
		allocations := testing.AllocsPerRun(5, func() {
			f.must(f.Push(1000))
			result, err := f.Execute(context.Background(), xt)
			sum, _ := f.Pop()
			if err != nil || sum != 499500 || result.Cycles < 3000 || result.Cycles > 3100 {
				f.t.Errorf("got %d, %+v, %v", sum, result, err)
			}
		})
		if allocations > 0 {
			f.t.Errorf("%v allocations a call", allocations)
		}
		if _, found, err := f.Find(f.t.Context(), "missing"); found || err != nil {
			f.t.Errorf("Find(missing) = %v, %v", found, err)
		}
		if _, err := f.Pop(); err == nil {
			f.t.Error("popped an empty stack")
		}
	})
}

func TestExit(t *testing.T) {
	f := startDefault(t)
	for code, want := range map[string]int32{"bye": 0, ": x 7 halt ; ' x catch": 7, "-4 halt": -4} {
		err := f.Evaluate(t.Context(), "test", code+" no-such-word")
		if exit, ok := errors.AsType[*forth.Exit](err); !ok || exit.Reason != want {
			t.Errorf("%s: got %v, want reason %d", code, err, want)
		}
		f.expect("also internals #files @ previous", 1) // the abandoned source was closed
	}
}

// budgeted is an engine with a total budget of its own.
type budgeted struct {
	engines.Engine
	left *uint64
}

func (b budgeted) Run(ctx context.Context, budget uint64) (machine.Result, error) {
	result, err := b.Engine.Run(ctx, min(budget, *b.left))
	*b.left -= result.Cycles
	return result, err
}

func startBudgeted(t *testing.T, cfg machine.Config, left *uint64) fixture {
	t.Helper()
	return start(t, cfg, func(m *machine.Machine) (engines.Engine, error) {
		engine, err := engines.Default().New(m)
		return budgeted{engine, left}, err
	})
}

func TestStoppedRunLeavesSystemUsable(t *testing.T) {
	left := uint64(2_000_000)
	f := startBudgeted(t, machine.Config{}, &left)
	err := f.Evaluate(t.Context(), "test", ": spin begin again ; immediate 1 2 : half spin")
	if !errors.Is(err, machine.ErrBudgetSpent) {
		t.Fatalf("got %v, want a spent budget", err)
	}
	left = machine.Unlimited
	ctx, cancel := context.WithCancel(t.Context())
	f.Machine().SetOS(func(context.Context, *machine.Machine) error { cancel(); return nil })
	if err := f.Evaluate(ctx, "test", "3 os spin"); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want a cancellation", err)
	}
	f.expect("[defined] spin [defined] half", -1, 0)
}

func TestInteract(t *testing.T) {
	input := "1 .\npad 3 accept pad swap type\nlong text\n2 oops 3\n: x\n4 . ; x 5 quit 6\n."
	f := start(t, machine.Config{Input: strings.NewReader(input)}, engines.Default().New)
	if err := f.Interact(t.Context()); err == nil || err.Error() != "<stdin>:4: oops: undefined word" {
		t.Errorf("got %v", err)
	}
	f.must(f.Interact(t.Context()))
	if got := f.output.String(); got != "1 lon4 5 " {
		t.Errorf("printed %q", got)
	}
}

func TestImageRunsAlone(t *testing.T) {
	image, err := os.ReadFile("forth.obj")
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		memory        uint32
		input, output string
		reason        int32
	}{
		{256 << 10, "\xEF\xBB\xBF#!forth\r\n: x 6 7 * ;\r\nx .", "42 ", 0},
		{1 << 20, "oops\ninclude testdata/tester.fs t{ 1 -> 1 }t #tests ?", "<stdin>:1: oops: undefined word\n1 ", 1},
		{192 << 10, "1 .", "Forth needs 256 KiB of memory\n", 1},
	} {
		var output strings.Builder
		m, err := machine.New(machine.Config{
			Memory: test.memory, Input: strings.NewReader(test.input), Output: &output, Files: machine.HostFiles(),
		})
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(m.LoadObject(bytes.NewReader(image), machine.Origin), m.Start(machine.Origin)); err != nil {
			t.Fatal(err)
		}
		result, err := m.Run(t.Context(), 10_000_000)
		if err != nil || result.Reason != test.reason || output.String() != test.output {
			t.Errorf("%q: printed %q with reason %d, %v", test.input, output.String(), result.Reason, err)
		}
	}
}
