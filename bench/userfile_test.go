package bench

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

func mustRead(tb testing.TB, path string) *program {
	tb.Helper()
	return mustChoose(tb, Options{Files: []string{path}})
}

func mustStudy(t *testing.T, path string) *program {
	t.Helper()
	p := mustRead(t, path)
	warmSubject(t, t, p, plainEngine())
	return p
}

func writeProgram(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.fs")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func objectModule(t *testing.T, source string) string {
	t.Helper()
	cells, err := isa.Assemble(source, machine.Origin)
	if err != nil {
		t.Fatal(err)
	}
	var module bytes.Buffer
	if err := machine.WriteObject(&module, cells, false); err != nil {
		t.Fatal(err)
	}
	return module.String()
}

func TestUserProgramsRepeatExactly(t *testing.T) {
	for _, test := range []struct {
		name, content string
		stack         []int32
		reason        int32
		output        string
	}{
		{name: "main", content: ".( loading) : MAIN 1 2 3 ;", stack: []int32{1, 2, 3}},
		{name: "variable", content: "variable n  : main 1 n +! n @ . ;", output: "1 "},
		{name: "value", content: "5 value v  : main v 1+ to v  v ;", stack: []int32{6}},
		{name: "dictionary", content: ": main here 100000 allot here - ;", stack: []int32{-100000}},
		{name: "operand left by the file", content: "20 : main 1+ ;", stack: []int32{21}},
		{name: "main then bye", content: ": main 7 ; main . bye", stack: []int32{7}},
		{name: "bye in main", content: ": main 7 . bye ;", output: "7 "},
		{name: "whole file", content: "variable n  : go 3 n +! ;  go n @ dup .", stack: []int32{3}, output: "3 "},
		{name: "whole file with bye", content: "hex 10 decimal . bye\nnonsense", output: "16 "},
		{name: "BOM and CRLF", content: "\uFEFF\\ hello\r\n: main 4 ;\r\n", stack: []int32{4}},
		{name: "object", content: objectModule(t, "65 2 LIB 1 (LITERAL) n +! (LITERAL) n @ HALT n: .cell 8"), reason: 9, output: "A"},
	} {
		t.Run(test.name, func(t *testing.T) {
			p := mustRead(t, writeProgram(t, test.content))
			for _, kind := range engines.All() {
				mustMeasure(t, warmSubject(t, t, p, kind), 3)
			}
			want := outcome{stack: test.stack, reason: test.reason, cycles: p.referee.first.cycles}
			_, _ = want.output.Write([]byte(test.output))
			if difference := p.referee.first.differenceFrom(&want); difference != "" {
				t.Error(difference)
			}
		})
	}
}

func TestRewindingKeepsTranslations(t *testing.T) {
	p := mustRead(t, writeProgram(t, "variable n  : main 1000 0 do i n +! loop n @ . ;"))
	for _, kind := range engines.All() {
		if allocs := mustMeasure(t, warmSubject(t, t, p, kind), 100).value("allocs/op"); allocs != 0 {
			t.Errorf("%s: %v allocations in a warm run", kind.Name, allocs)
		}
	}
}

func TestBenchmarkName(t *testing.T) {
	taken := []string{"fib", "a.fs", "a.fs_2"}
	for path, want := range map[string]string{
		"dir/Mine.FS":           "mine.fs",
		"my prog=1: <b>\n.fs":   "my_prog_1___b__.fs",
		"-Größe-2.fs":           "_größe-2.fs",
		"bad\xffbyte":           "bad_byte",
		"fib":                   "fib_2",
		"other/A.fs":            "a.fs_3",
		strings.Repeat("é", 99): strings.Repeat("é", maxNameLength),
	} {
		if got := benchmarkName([]string{path}, taken); got != want {
			t.Errorf("benchmarkName(%q) = %q, want %q", path, got, want)
		}
	}
}

func TestRefereeNamesTheDifference(t *testing.T) {
	first := outcome{stack: []int32{1, 2}, cycles: 10}
	for want, change := range map[string]func(*outcome){
		"result [1 3], not [1 2]":      func(o *outcome) { o.stack[1] = 3 },
		"[0 0 0 0 0 0 0 0] on 92 more": func(o *outcome) { o.stack = make([]int32, 100) },
		"reason code 4, not 0":         func(o *outcome) { o.reason = 4 },
		"output of 1 bytes":            func(o *outcome) { _, _ = o.output.Write([]byte("x")) },
		"11 cycles, not 10":            func(o *outcome) { o.cycles++ },
	} {
		var judge referee
		got := first
		got.stack = slices.Clone(first.stack)
		if err := judge.check("one", &got); err != nil {
			t.Fatal(err)
		}
		change(&got)
		if err := judge.check("two", &got); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %s", err, want)
		}
	}
}
