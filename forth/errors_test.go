package forth_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
)

func (f fixture) expectError(err error, want string) {
	f.t.Helper()
	if _, ok := errors.AsType[*forth.Error](err); !ok || err.Error() != want {
		f.t.Errorf("got error %.200v, want %.200s", err, want)
	}
	f.expect(": usable 6 7 * ; usable", 42)
}

func TestErrors(t *testing.T) {
	tests := [][2]string{
		{"1\n\n2 frob", "3: frob: undefined word"},
		{": x\n 12z ;", "2: 12z: undefined word, or malformed number"},
		{"$", "1: $: undefined word"},
		{"1,5", "1: 1,5: undefined word, or malformed number"},
		{"' frob", "1: frob: undefined word"},
		{"\ns\" 1 frob\" evaluate", "2: frob: undefined word"},
		{": x s\" 1\" evaluate 0 / ; x", "1: x: division by zero"},
		{":noname s\" a\" evaluate ; catch\n0 0 mod", "2: mod: division by zero"},
		{"a\x7f\xff", `1: a\x7f\xff: undefined word`},
		{"drop", "1: drop: stack underflow"},
		{"1 over", "1: over: stack underflow"},
		{".", "1: .: stack underflow"},
		{": x + ; 1 x", "1: x: stack underflow"},
		{": x @ ; x", "1: x: stack underflow"},
		{": x begin + again ; x", "1: x: stack underflow"},
		{": x begin drop again ; x", "1: x: stack underflow"},
		{": x begin 0 again ; x", "1: x: stack overflow"},
		{": x recurse ; x", "1: x: return stack overflow"},
		{": x 1 0 do recurse loop ; x", "1: x: return stack overflow"},
		{": x s\" x\" evaluate ; x", "1: x: return stack overflow"},
		{"$7FFFFFFF allot", "1: allot: dictionary overflow"},
		{"-1000000 allot", "1: allot: dictionary overflow"},
		{"-8 @", "1: @: invalid memory address $FFFFFFF8"},
		{"$101 @", "1: @: unaligned address $101"},
		{"i", "1: i: interpreting a compile-only word"},
		{"r>", "1: r>: return stack underflow"},
		{`s" no tea" exception throw`, "1: throw: no tea"},
		{"if", "1: if: interpreting a compile-only word"},
		{": x if ;", "1: ;: unbalanced control structure"},
		{": x then ;", "1: then: unbalanced control structure"},
		{": x else ;", "1: else: unbalanced control structure"},
		{": x begin loop ;", "1: loop: unbalanced control structure"},
		{": x 1 0 do if loop then ;", "1: loop: unbalanced control structure"},
		{": x leave ;", "1: leave: unbalanced control structure"},
		{": x 1 of endof ;", "1: endof: unbalanced control structure"},
		{": x [ 5 cs-roll ] ;", "1: cs-roll: unbalanced control structure"},
		{": x" + strings.Repeat(" do", 257), "1: do: more than 256 open loops and LEAVEs"},
		{":", "1: :: a name is missing"},
		{": " + strings.Repeat("n", 256), "1: :: name is longer than 255 bytes"},
		{": open 1\n2", "2: open: the source ends inside this definition"},
		{"( open\n\n", "2: the source ends inside a comment"},
		{"0 [if]\n", "1: the source ends before [THEN]"},
		{"1 constant c 2 to c", "1: to: wrong kind of word for TO or IS"},
		{"defer d d", "1: d: deferred word is not set"},
		{": x does> ; x", "1: x: DOES> needs a word made by CREATE"},
		{": x <# begin 0 hold again ; x", "1: x: pictured numeric output is longer than 256 characters"},
		{": x abort\" out of tea\" ; 1 x", "1: x: out of tea"},
		{"abort", "1: abort: aborted"},
		{"hex 10 decimal throw", "1: throw: uncaught exception 16"},
		{"include x.fs", "1: x.fs: cannot open the file: this machine has no access to files"},
		{"\n" + strings.Repeat(" ", 1025) + "\n", "2: line is longer than 1024 bytes"},
		{strings.Repeat("1 ", 5000), "1: line is longer than 1024 bytes"},
		{": x if {: a :} then a ;", "1: a: undefined word"},
		{": x {: a :} [: a ;] ;", "1: a: undefined word"},
		{": x scope {: a :} begin [ 1 cs-roll ] endscope again ;", "1: again: a jump goes back into the scope of a local"},
		{": x endtry ;", "1: endtry: unbalanced control structure"},
		{": x ]] dup\n", "1: the source ends before [["},
		{": x assert( 0 ) ; x", "1: x: assertion failed"},
		{"[loop]", "1: [loop]: unbalanced control structure"},
		{": x {:" + strings.Repeat(" a", 65), "1: {:: more than 64 locals"},
		{": x {: a\n", "1: the source ends inside a list of locals"},
		{": x {: a :} [ a ] ;", "1: a: interpreting a compile-only word"},
		{": x {: a :} 1 recurse ; 1 x", "1: x: return stack overflow"},
		{": x begin also again ; x", "1: x: the search order holds at most 16 word lists"},
		{": x begin previous again ; x", "1: x: the search order is empty"},
		{"forget dup", "1: forget: cannot FORGET a word of the system"},
		{"-1 allocate throw", "1: throw: ALLOCATE: not enough memory"},
		{`s" x" r/o open-file throw`, "1: throw: cannot open the file"},
		{"5 include-file", "1: include-file: cannot read the file"},
		{"source-id close-file drop\n1", "1: cannot read the file"},
		{": x begin 0 , again ; marker m x", "1: x: dictionary overflow"},
	}
	onEveryEngine(t, machine.Config{Memory: 256 << 10}, func(f fixture) {
		for _, test := range tests {
			f.expect("marker clean")
			err := f.Evaluate(f.t.Context(), "t.fs", test[0])
			f.expect("clean")
			f.expectError(err, "t.fs:"+test[1])
		}
	})
}

func TestCatchNoticesUnderflow(t *testing.T) {
	onEveryEngine(t, machine.Config{}, func(f fixture) {
		f.expect(": t drop drop drop 1 2 3 ; : u ['] t catch ; u", -4)
		f.expect(": t drop drop drop ; ' t catch", -4)
	})
}

func TestStoppedMachineNamesThePlace(t *testing.T) {
	f := startDefault(t)
	for _, stored := range []string{"5", "0", "-4"} {
		err := f.Evaluate(t.Context(), "t.fs", ": f "+stored+" 0 ! 1 0 / ;\nf")
		if _, ok := errors.AsType[*forth.Exit](err); !ok ||
			!strings.HasPrefix(err.Error(), "t.fs:2: f: the machine stopped") || !strings.Contains(err.Error(), "store to address 0") {
			t.Errorf("got %v", err)
		}
		f.expect("clearstack 6 7 *", 42)
	}
}

func TestLiteralThatWrapsIsReported(t *testing.T) {
	var warnings strings.Builder
	f := start(t, machine.Config{Errors: &warnings}, engines.Default().New)
	f.expect("4294967295 -2147483648 $FFFFFFFF 0xFFFFFFFF 99999999999. 2drop", -1, -1<<31, -1, -1)
	if warnings.Len() > 0 {
		t.Errorf("literals that fit gave %q", &warnings)
	}
	for literal, bits := range map[string]int{
		"99999999999": 32, "-2147483649": 32, "$100000000": 32, "0x100000000": 32,
		"18446744073709551616": 32, "18446744073709551616.": 64, "-9223372036854775809.": 64,
	} {
		warnings.Reset()
		f.expect("\n: x " + literal + " ;")
		if want := fmt.Sprintf("test:2: warning: %s does not fit in %d bits, and wraps\n", literal, bits); warnings.String() != want {
			t.Errorf("got %q, want %q", &warnings, want)
		}
	}
	f.expect("99999999999", 1215752191)
}

func TestLibrary(t *testing.T) {
	f := start(t, machine.Config{}, engines.Default().New)
	f.expect("require random.fs 1 random", 0)
	f.expect("require test/tester.fs { 1 2e -> 1 2e }\nt{ 1 -> 2 }t\nt{ 1e -> }t")
	if got, want := f.output.String(), "INCORRECT RESULT: t{ 1 -> 2 }t\nWRONG NUMBER OF RESULTS: t{ 1e -> }t\n"; got != want {
		t.Errorf("the tester printed %q", got)
	}

	writeFiles(t, map[string]string{"random.fs": "7", "lib/a.fs": "include random.fs", "string.fs": "\xFF\xFE\x00\x00"})
	f = startDefault(t)
	f.expect("include lib/a.fs", 7)
	f.expectError(f.Evaluate(t.Context(), "t.fs", "include string.fs"),
		"t.fs:1: string.fs: cannot open the file: the text is in UTF-32; save it as UTF-8 or UTF-16")
}

func TestJoinedFiles(t *testing.T) {
	startDefault(t).expect("1\n\uFEFF2 \uFEFF\\ a comment\n\uFEFF\n3", 1, 2, 3)
}

func TestMemoryTooSmall(t *testing.T) {
	_, err := forth.New(machine.Config{Memory: 64 << 10}, engines.Default().New)
	if err == nil || !strings.Contains(err.Error(), "at least 256 KiB") {
		t.Errorf("got %v", err)
	}
}

func writeFiles(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestIncluded(t *testing.T) {
	writeFiles(t, map[string]string{
		"lib/main.fs": "1 include part.fs 3\ns\" top.fs\" included 5",
		"lib/part.fs": "2", "part.fs": "-2", "top.fs": "4",
		"lib/bad.fs": "include part.fs\ninclude worse.fs", "lib/worse.fs": "\n\noops",
		"self.fs": "include self.fs",
	})
	f := startDefault(t)
	f.expect("include lib/main.fs", 1, 2, 3, 4, 5)
	f.expectError(f.Include(t.Context(), "lib/bad.fs"), "lib/worse.fs:3: oops: undefined word")
	f.expectError(f.Include(t.Context(), "self.fs"), "self.fs:1: include: files are nested more than 32 deep")
	if e, ok := errors.AsType[*forth.Error](f.Include(t.Context(), "absent.fs")); !ok || e.Word != "absent.fs" || e.Code != -38 {
		t.Errorf("got %+v", e)
	}
}

func TestRequiredKnowsAFileByOtherNames(t *testing.T) {
	writeFiles(t, map[string]string{"a.fs": "1+", "lib/b.fs": "require ../a.fs require ./../lib//../a.fs"})
	startDefault(t).expect("0 require a.fs require lib/b.fs", 1)
}

func TestSourceAsPeopleSaveIt(t *testing.T) {
	const clean = ": x ( é\n) s\" é\" nip ;\n\nx source nip\n"
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	files := map[string]string{
		"crlf": strings.ReplaceAll(clean, "\n", "\r\n"), "cr": strings.ReplaceAll(clean, "\n", "\r"),
		"tabs": strings.ReplaceAll(clean, " ", "\t"), "bom": "\uFEFF" + clean, "utf16": string(wide),
		"script": "#!/usr/bin/env beetle\n" + clean, "unended": strings.TrimSpace(clean),
		"longest-lines": strings.Repeat(strings.Repeat(" ", 16384)+"\r\n", 3) + clean,
	}
	writeFiles(t, files)
	f := startDefault(t)
	for name := range files {
		f.expect("include "+name, 2, 12)
		f.expect(`s" `+name+`" r/o open-file throw include-file`, 2, 12)
	}
}

// Random words may wreck the Forth, but must leave the host with an error at worst.
func TestHostileSource(t *testing.T) {
	f := startDefault(t)
	f.expect("words also internals words")
	names := strings.Fields(f.output.String())
	random := rand.New(rand.NewPCG(1, 2))
	failures := 0
	const rounds = 300
	for round := range rounds {
		t.Run(fmt.Sprint(round), func(t *testing.T) {
			var left uint64
			f := startBudgeted(t, machine.Config{Memory: 256 << 10, Unchecked: round%2 == 1}, &left)
			for range 5 {
				source := "also internals 1 here -1 pad 5"
				for range 8 {
					source += " " + names[random.IntN(len(names))]
				}
				left = 100_000
				if err := f.Evaluate(t.Context(), "t.fs", source); err != nil {
					failures++
					if strings.Contains(err.Error(), "\n") {
						t.Errorf("%s: the error has several lines: %q", source, err)
					}
				}
			}
		})
	}
	if failures < rounds {
		t.Errorf("only %d sources failed, so they are not hostile", failures)
	}
}

func FuzzSource(f *testing.F) {
	files, err := filepath.Glob("testdata/words/*.fs")
	if err != nil {
		f.Fatal(err)
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			f.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			if code, ok := strings.CutPrefix(line, "t{ "); ok {
				f.Add(code)
			}
		}
	}
	f.Add("\xFF\xFE1\x00 \x00.\x00")
	f.Fuzz(func(t *testing.T, source string) {
		left := uint64(300_000)
		err := startBudgeted(t, machine.Config{Memory: 256 << 10}, &left).Evaluate(t.Context(), "t.fs", source)
		if err != nil && strings.Contains(err.Error(), "\n") {
			t.Errorf("the error has several lines: %q", err)
		}
	})
}
