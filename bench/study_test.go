package bench

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

func mustChoose(tb testing.TB, opts Options) *program {
	tb.Helper()
	programs, err := userPrograms(opts, nil)
	if err != nil || len(programs) != 1 {
		tb.Fatalf("%d programs, error %v", len(programs), err)
	}
	return programs[0]
}

func digestOf(text string) (d digest) {
	_, _ = d.Write([]byte(text))
	return d
}

func TestProgramsAsPeopleWriteThem(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"input": "abc\n", "lib.fs": ": twice 2* ;"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	const openInput = `s" input" r/o open-file throw `
	for _, c := range []struct {
		name, source string
		opts         Options
		warm, first  string // what each prints
		warning      string
	}{
		{"code", ".( a) : main 1 . ;", Options{Code: []string{"2 . \\ two", "3 ."}}, "2 3 ", "a2 3 ", ""},
		{"several files", ": f 4 twice . ;", Options{Files: []string{"lib.fs"}, Code: []string{"f bye"}}, "8 ", "8 ", ""},
		{"bytes that are not UTF-8", "", Options{Code: []string{"next-arg type"}, Args: []string{"\xff"}}, "\xff", "\xff", ""},
		{"memory", ": main 20000000 allot 1 . ;", Options{Memory: 64 << 20}, "1 ", "1 ", ""},
		{"input", "key emit : main key emit ;", Options{Input: "input"}, "b", "ab", ""},
		{"input used up", ": main key emit ; main bye", Options{Input: "input"}, "a", "a", ""},
		{"arguments", ": main next-arg type next-arg type ;", Options{Args: []string{"x", "-y"}}, "x-y", "x-y", ""},
		{"arguments used up", ": main next-arg type ; main bye", Options{Args: []string{"x"}}, "x", "x", ""},
		{"runs itself", ": main 7 . ; main bye", Options{}, "7 ", "7 ", ""},
		{"runs itself without bye", ": main key emit ; main", Options{Input: "input"}, "a", "a", ""},
		{"main takes an operand", ": main 100 swap / . ; 5 main bye", Options{}, "20 ", "20 ", "is measured whole"},
		{"bye before the code", "1 . bye", Options{Code: []string{"2 ."}}, "2 ", "1 2 ", "would not reach the code"},
		{"holds a file", openInput + "value f : main pad 2 f read-file throw pad swap type ;", Options{}, "ab", "ab", "leaves a file open"},
		{"never closes", ": main 200 0 do " + openInput + "drop loop 1 . ;", Options{}, "1 ", "1 ", ""},
		{"sleeps", ": main utime 60000 ms utime 2swap d- 1000000 um/mod nip . ;", Options{}, "60 ", "60 ", ""},
		{"halts", "1 halt", Options{}, "", "", "reason code 1"},
		{"halts in main", ": main 3 halt ;", Options{}, "", "", "reason code 3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.opts.Files = append(c.opts.Files, writeProgram(t, c.source))
			p := mustChoose(t, c.opts)
			first := &firstRun{of: p, command: firstRunCommand}
			mustMeasure(t, warmSubject(t, t, p, plainEngine()), 2)
			warmSubject(t, t, first, plainEngine())
			if got := p.referee.first.output; got != digestOf(c.warm) {
				t.Errorf("a warm run printed %v, want %q", got, c.warm)
			}
			if got := first.referee.first.output; got != digestOf(c.first) {
				t.Errorf("a first run printed %v, want %q", got, c.first)
			}
			if got := p.findings.warnings; len(got) != min(1, len(c.warning)) || !strings.Contains(strings.Join(got, ""), c.warning) {
				t.Errorf("warnings %q, want %q", got, c.warning)
			}
		})
	}
}

func TestRunsItself(t *testing.T) {
	for source, want := range map[string]bool{
		": main ; main":                  true,
		": MAIN ;\n\\\nMain . cr":        true,
		": main ; \\ main":               false,
		": main ; ( try\nmain )":         false,
		": main ; : go .\" ; \" main ;":  false,
		": main ; ' main .( type main )": false,
		"defer main":                     false,
	} {
		if got := runsItself(source); got != want {
			t.Errorf("runsItself(%q) = %t", source, got)
		}
	}
}

func TestClockIsRewound(t *testing.T) {
	p := mustRead(t, writeProgram(t, "utime 2drop : main utime d. 9000 0 do loop 5 ms utime d. cputime d. d. ;"))
	first := &firstRun{of: p}
	for _, kind := range DefaultEngines() {
		mustMeasure(t, warmSubject(t, t, p, kind), 2)
		warmSubject(t, t, first, kind)
	}
}

func TestVersionCoversWhatWasGiven(t *testing.T) {
	const source = ": main ;"
	files := []string{writeProgram(t, source)}
	versions := map[string]bool{sourceVersion(source): true}
	if got := mustChoose(t, Options{Files: files, Memory: machine.DefaultMemory}).version; !versions[got] {
		t.Error("a file alone does not have the version of its source")
	}
	for _, opts := range []Options{
		{Code: []string{"a b"}}, {Code: []string{"a", "b"}}, {Args: []string{"a", "b"}}, {Args: []string{""}},
		{Memory: 1 << 20}, {Input: writeProgram(t, "a")}, {Input: writeProgram(t, "b")},
	} {
		opts.Files = files
		version := mustChoose(t, opts).version
		if versions[version] {
			t.Errorf("%+v does not change the version", opts)
		}
		versions[version] = true
	}
}

func TestChoiceOfFirstRuns(t *testing.T) {
	file := []string{filepath.Join("workloads", "fib.fs")}
	for _, c := range []struct {
		opts Options
		want []string
	}{
		{Options{}, Applications()},
		{Options{Workloads: []string{"firstrun"}}, Applications()},
		{Options{Workloads: []string{"chess"}}, nil},
		{Options{Workloads: []string{"firstrun", "sort"}}, []string{"sort"}},
		{Options{Files: file, Workloads: []string{"sort"}}, []string{"fib.fs"}},
		{Options{Code: []string{"1"}}, []string{"code"}},
		{Options{Files: file, NoFirstRuns: true}, nil},
	} {
		chosen, _, err := choose(c.opts)
		var got []string
		for _, b := range chosen {
			if id := b.identity(); id.family == firstRunFamily {
				got = append(got, id.name)
			}
		}
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%+v: first runs of %v (error %v), want %v", c.opts, got, err, c.want)
		}
	}
}

func TestWarmRunsLeaveOutLateCompiling(t *testing.T) {
	if err := engines.Unavailable()["native-eager"]; err != nil {
		t.Skip(err)
	}
	kind, err := engines.Lookup("native-eager")
	if err != nil {
		t.Fatal(err)
	}
	s, err := workloadNamed("lisp").program(workloadNamed("lisp").source()).open(t.Context(), kind)
	if err != nil {
		t.Fatal(err)
	}
	defer s.close()
	was, _ := core.FootprintOf(s.meter.Engine)
	reported := time.Duration(mustMeasure(t, s, 1).value("ns/op"))
	is, _ := core.FootprintOf(s.meter.Engine)
	if compiling := is.Time - was.Time; compiling == 0 || reported != s.lastRun-compiling {
		t.Errorf("a run of %v, with %v of compiling, is reported as %v", s.lastRun, compiling, reported)
	}
}

// A dawdler is an engine that counts the runs of "9 halt", and makes the first one slow.
type dawdler struct {
	engines.Engine
	runs *int
}

func (d dawdler) Run(ctx context.Context, budget uint64) (machine.Result, error) {
	result, err := d.Engine.Run(ctx, budget)
	if result.Reason == 9 {
		if *d.runs++; *d.runs == 1 {
			time.Sleep(time.Second)
		}
	}
	return result, err
}

func TestSlowProgramGetsAnEstimateAndNoSpareRuns(t *testing.T) {
	t.Parallel()
	runs, runsAtEstimate := 0, 0
	kinds := aliases("a", "b")
	for i := range kinds {
		kinds[i].New = func(m *machine.Machine) (engines.Engine, error) {
			engine, err := plainEngine().New(m)
			return dawdler{engine, &runs}, err
		}
	}
	var wait time.Duration
	err := Run(t.Context(), new(bytes.Buffer), Options{Engines: kinds, Count: 3, Files: []string{writeProgram(t, "9 halt")}, Progress: func(p Progress) {
		if p.Wait > 0 {
			wait, runsAtEstimate = p.Wait, runs
		}
	}})
	const samples = 2 * 3 * 2 // engines, rounds and families
	if err != nil || runsAtEstimate != 1 || wait < samples*time.Second || runs != 1+samples {
		t.Errorf("estimate of %v after %d runs of %d (error %v)", wait, runsAtEstimate, runs, err)
	}
}
