package library_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/library"
	"github.com/beetlelab/beetle/machine"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func module(tb testing.TB, path string) []byte {
	tb.Helper()
	code, err := os.ReadFile(path)
	must(tb, err)
	return code
}

func install(t *testing.T, m *machine.Machine, path string) *library.Library {
	t.Helper()
	l, err := library.Install(t.Context(), m, []library.Routine{{Number: 100, Code: module(t, path)}})
	must(t, err)
	t.Cleanup(func() { must(t, l.Close()) })
	return l
}

func startForth(t *testing.T, path string) (*forth.System, *library.Library, *strings.Builder) {
	t.Helper()
	output := new(strings.Builder)
	system, err := forth.New(machine.Config{Memory: 1 << 20, Output: output}, engines.Default().New)
	must(t, err)
	t.Cleanup(func() { must(t, system.Close()) })
	return system, install(t, system.Machine(), path), output
}

func TestFileFormat(t *testing.T) {
	routines := []library.Routine{{Number: 0x0102, Code: []byte("abcde")}, {Number: 7, Code: []byte{}}}
	for bigEndian, want := range map[bool]string{
		false: "BEETLE\xFF\x00" + "\x02\x00\x00\x00" + "\x02\x01\x00\x00\x05\x00\x00\x00abcde\x00\x00\x00" + "\x07\x00\x00\x00\x00\x00\x00\x00",
		true:  "BEETLE\xFF\x01" + "\x00\x00\x00\x02" + "\x00\x00\x01\x02\x00\x00\x00\x05abcde\x00\x00\x00" + "\x00\x00\x00\x07\x00\x00\x00\x00",
	} {
		var file strings.Builder
		must(t, library.Write(&file, routines, bigEndian))
		if file.String() != want {
			t.Errorf("wrote %q, want %q", file.String(), want)
		}
		got, err := library.Read(strings.NewReader(want))
		if err != nil || len(got) != 2 || got[0].Number != 0x0102 || string(got[0].Code) != "abcde" || got[1].Number != 7 {
			t.Errorf("read %v, %v", got, err)
		}
		for n := range len(want) {
			if _, err := library.Read(strings.NewReader(want[:n])); err == nil {
				t.Errorf("the first %d bytes were accepted", n)
			}
		}
	}
}

func TestCallingConvention(t *testing.T) {
	system, l, output := startForth(t, "testdata/probe.wasm")
	must(t, system.Evaluate(t.Context(), "t", `: probe 100 lib ;  : fails ['] probe catch . drop ;`))
	for _, test := range [][2]string{
		{"0 probe . 0 probe .", "1 2 "}, // it keeps its state
		{"5 6 1 probe . .", "5 6 "},
		{"7 -24 2 fails . .", "-24 -24 7 "}, // the operands are still there
		{"0 probe .", "5 "},
		{"5 fails", "-260 "},
		{"0 probe .", "1 "}, // but starts afresh after a trap
		{"1000000 6 probe u.", "1784293664 "},
		{"variable v 21 v ! v 7 probe v ?", "42 "},
		{"-4 7 fails drop  2 7 fails drop  -2 8 fails drop", "-9 -23 -9 "},
		{"pad 1+ 8 probe pad 1+ 4 type", "wasm"},
		{"10 fails", "-3 "},
		{"11 probe .", "8 "}, // no folder is open to it
		{"12 fails", "-260 "},
		{"13 probe hex . decimal", "6D73617A "},
		{"3 fails depth .", "-260 0 "},
	} {
		output.Reset()
		if err := system.Evaluate(t.Context(), "t", test[0]); err != nil || output.String() != test[1] {
			t.Errorf("%s printed %q (%v), want %q", test[0], output, err, test[1])
		}
	}
	if trap := l.LastTrap(); trap == nil || !strings.Contains(trap.Error(), "unreachable") {
		t.Errorf("the last trap is %v", trap)
	}
}

func TestCancellingARoutine(t *testing.T) {
	system, _, output := startForth(t, "testdata/probe.wasm")
	for _, endless := range []string{"4 100 lib", "9 100 lib"} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if err := system.Evaluate(ctx, "t", endless); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", endless, err)
		}
		cancel()
		must(t, system.Evaluate(t.Context(), "t", "3 6 100 lib ."))
	}
	if output.String() != "6 6 " {
		t.Errorf("afterwards it printed %q", output)
	}
}

// A routine's cycles are the same on every engine, however the run is sliced.
func TestBudgetsReachIntoARoutine(t *testing.T) {
	cells, err := isa.Assemble("300000 6 100 LIB HALT", machine.Origin)
	must(t, err)
	var want uint64
	for i, kind := range append(engines.All(), engines.Reference()) {
		m, err := machine.New(machine.Config{Memory: 4096})
		must(t, err)
		engine, err := kind.New(m)
		must(t, errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)))
		install(t, m, "testdata/probe.wasm")
		budget := uint64(1000 + 777*i)
		var result machine.Result
		var cycles uint64
		for !result.Halted {
			result, err = engine.Run(t.Context(), budget)
			if cycles += result.Cycles; err != nil && (!errors.Is(err, machine.ErrBudgetSpent) || result.Cycles != budget) {
				t.Fatalf("%s: %+v, %v", kind.Name, result, err)
			}
		}
		if i == 0 {
			want = cycles
		}
		if cycles != want || cycles < 250_000 || cycles > 300_100 || uint32(result.Reason) != 300_000*300_001/2%(1<<32) {
			t.Errorf("%s: reason %d in %d cycles; the first engine took %d", kind.Name, result.Reason, cycles, want)
		}
		must(t, engine.Close())
	}
}

func TestBadModules(t *testing.T) {
	good := string(module(t, "testdata/probe.wasm"))
	const header = "\x00asm\x01\x00\x00\x00"
	for want, code := range map[string]string{
		"not a binary WebAssembly": "(module)",
		"must export":              strings.Replace(good, "run", "ran", 1),
		`"pip" from "beetle"`:      strings.Replace(good, "pop", "pip", 1),
		"wrong type":               strings.Replace(good, "push", "load", 1),
		"cut short":                header + "\x01\x06\x01\x60\xFF\xFF\xFF\x7F",
		"50000 locals":             header + "\x0A\x09\x01\x07\x01\xFF\xFF\xFF\x7F\x7F\x0B",
		"global 0 does not exist":  header + "\x0A\x08\x01\x06\x00\x41\x00\x24\x00\x0B",
		"1048576 entries":          header + "\x04\x07\x01\x70\x00\xFF\xFF\xFF\x7F",
	} {
		m, err := machine.New(machine.Config{Memory: 4096})
		must(t, err)
		if _, err := library.Install(t.Context(), m, []library.Routine{{Number: 20, Code: []byte(code)}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// loadAndCall reports whether the file was accepted.
func loadAndCall(t *testing.T, file []byte) bool {
	routines, err := library.Read(bytes.NewReader(file))
	if err != nil {
		return false
	}
	m, err := machine.New(machine.Config{Memory: 4096})
	must(t, err)
	l, err := library.Install(t.Context(), m, routines)
	if err != nil {
		if strings.Contains(err.Error(), "\n") {
			t.Errorf("the error has several lines: %v", err)
		}
		return false
	}
	cells, err := isa.Assemble("64 6 100 LIB HALT", machine.Origin)
	must(t, errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)))
	if _, err := m.Run(t.Context(), 70_000); err != nil && !errors.Is(err, machine.ErrBudgetSpent) {
		t.Error(err)
	}
	must(t, l.Close())
	return true
}

func seedFiles(tb testing.TB) (files [][]byte) {
	for i, path := range []string{"testdata/probe.wasm", "../examples/library/crc32.wasm"} {
		var file bytes.Buffer
		must(tb, library.Write(&file, []library.Routine{{Number: 100, Code: module(tb, path)}}, i == 1))
		files = append(files, file.Bytes())
	}
	return files
}

func FuzzLibrary(f *testing.F) {
	for _, file := range seedFiles(f) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) { loadAndCall(t, file) })
}

func TestDamagedFiles(t *testing.T) {
	random, seeds := rand.New(rand.NewPCG(1, 1)), seedFiles(t)
	const rounds = 200
	accepted := 0
	for i := range rounds {
		file := slices.Clone(seeds[i%2])
		if file[random.IntN(len(file))] ^= 1 << random.IntN(8); loadAndCall(t, file) {
			accepted++
		}
	}
	if accepted == 0 || accepted == rounds {
		t.Errorf("%d of %d were accepted", accepted, rounds)
	}
}

func TestModulesAreFresh(t *testing.T) {
	if _, err := exec.LookPath("wat2wasm"); err != nil {
		t.Skip("wat2wasm is not installed")
	}
	for _, name := range []string{"testdata/probe", "../examples/library/crc32"} {
		made := filepath.Join(t.TempDir(), "made.wasm")
		must(t, exec.CommandContext(t.Context(), "wat2wasm", name+".wat", "-o", made).Run())
		if !bytes.Equal(module(t, made), module(t, name+".wasm")) {
			t.Errorf("%s.wasm is stale: run wat2wasm", name)
		}
	}
}

func TestRoutineInGo(t *testing.T) {
	if os.Getenv("CI") == "" {
		t.Skip("builds the standard library for WebAssembly; set CI=true to run it")
	}
	path := filepath.Join(t.TempDir(), "upper.wasm")
	build := exec.CommandContext(t.Context(), "go", "build", "-buildmode=c-shared", "-o", path, "./testdata/upper")
	build.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	system, _, output := startForth(t, path)
	must(t, system.Evaluate(t.Context(), "t", `s" beetle" 2dup 100 lib type`))
	if output.String() != "BEETLE" {
		t.Errorf("printed %q", output)
	}
}
