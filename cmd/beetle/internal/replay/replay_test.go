package replay

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/cmd/beetle/internal/predictor"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/report"
)

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func simulate(t *testing.T, opts bench.Options, maxCycles uint64, names ...string) *Simulation {
	t.Helper()
	for _, name := range names {
		if err := engines.Unavailable()[name]; err != nil {
			t.Skip(err)
		}
		opts.Engines = append(opts.Engines, must(engines.Lookup(name))(t))
	}
	s := must(Prepare(t.Context(), Request{opts, predictor.Kinds(), predictor.UsualSizes(), maxCycles, 3}))(t)
	if err := s.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return s
}

func assembled(t *testing.T, source string) bench.Options {
	t.Helper()
	var object bytes.Buffer
	path := filepath.Join(t.TempDir(), "loop.obj")
	if err := machine.WriteObject(&object, must(isa.Assemble(source, machine.Origin))(t), false); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, object.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return bench.Options{Files: []string{path}}
}

// Each case is the dispatches and btb's misses in one pass of a loop, worked out by hand.
func TestLoopsByHand(t *testing.T) {
	const (
		// A full cell, its NEXT, and (LOOP). DUP has two successors.
		straight = "DUP + DUP DROP"
		// The cells are CALL, then 1+ EXIT, then (LOOP).
		calling = "CALL leaf"
		// The cells are (LITERAL) EXECUTE, then 1+ EXIT, then (LOOP).
		executing = "(LITERAL).L leaf EXECUTE"
		// The branch leads to the next cell, and is taken every other time, by a jump of its own.
		branching = "INVERT DUP ?BRANCH on on:"
	)
	for _, c := range []struct {
		body, engines      string
		dispatches, misses uint64
	}{
		{straight, "switch table plain-switch plain-table", 6, 6},
		{straight, "token closure plain-closures plain-interface dtc-sharednext", 5, 5},
		{straight, "dtc itc ttc segment dtc-tos0 dtc-tos2", 5, 2},
		{straight, "stc", 4, 0},
		{straight, "stc-inline", 0, 0},
		{calling, "switch token", 4, 4},
		{calling, "dtc", 4, 0},
		{calling, "stc", 2, 0},
		{calling, "stc-inline", 1, 0},
		{executing, "stc", 4, 0},
		{executing, "stc-inline", 2, 0},
		{branching, "dtc", 4, 0},
	} {
		loop := func(passes int) *Simulation {
			source := fmt.Sprintf("0 %d 0 (DO) again: %s (LOOP) again 0 HALT leaf: 1+ EXIT", passes, c.body)
			return simulate(t, assembled(t, source), 1e6, strings.Fields(c.engines)...)
		}
		short, long := loop(100), loop(200)
		for e, kind := range long.engines {
			a, b := short.outcomes[0][e], long.outcomes[0][e]
			if b.dispatches-a.dispatches != 100*c.dispatches || b.misses[0]-a.misses[0] != 100*c.misses {
				t.Errorf("%s on %s: 100 passes take %d dispatches and %d misses", c.body, kind.Name, b.dispatches-a.dispatches, b.misses[0]-a.misses[0])
			}
		}
	}
}

func TestSwitchDispatchesEveryCycle(t *testing.T) {
	opts := assembled(t, "0 50 0 (DO) again: 1+ 1+ 1+ 1+ 1+ CALL leaf (LOOP) again HALT leaf: EXIT")
	m := must(machine.New(machine.Config{}))(t)
	cells := must(machine.ReadObject(bytes.NewReader(must(os.ReadFile(opts.Files[0]))(t))))(t)
	if m.StoreCells(machine.Origin, cells) != nil || m.Start(machine.Origin) != nil {
		t.Fatal("it does not load")
	}
	want := must(m.Run(t.Context(), machine.Unlimited))(t).Cycles
	if o := simulate(t, opts, 1e6, "switch").outcomes[0][0]; o.dispatches != want || o.cycles != want || !o.complete {
		t.Errorf("%+v, for %d cycles", o, want)
	}
}

func TestDeepRecursionOverflowsTheReturnStack(t *testing.T) {
	const depth = 50
	source := fmt.Sprintf("%d CALL down HALT down: 1- DUP ?BRANCH out CALL down out: EXIT", depth)
	o := simulate(t, assembled(t, source), 1e6, "stc-inline").outcomes[0][0]
	if want := uint64(depth - predictor.UsualSizes().ReturnStack + 1); o.returns != depth || o.misses[0] != want { // 1 for entering
		t.Errorf("%+v, and not %d misses", o, want)
	}
}

// The program changes its code, throws, calls the host and never ends.
func TestEveryEngineIsReplayedOrExplained(t *testing.T) {
	opts := bench.Options{Engines: engines.All(), Workloads: []string{"compile"}}
	first, again := simulate(t, opts, 50_000), simulate(t, opts, 50_000)
	for _, kind := range opts.Engines {
		e := first.engineIndex(kind.Name)
		if explained := strings.Contains(strings.Join(first.Notes, ""), kind.Name+" cannot"); explained != (e < 0) {
			t.Errorf("%s: the notes are %q", kind.Name, first.Notes)
		}
		if e < 0 {
			continue
		}
		if o := first.outcomes[0][e]; o.cycles != 50_000 || o.complete || o.dispatches == 0 || o.counts != again.outcomes[0][e].counts {
			t.Errorf("%s: %+v, and then %+v", kind.Name, o, again.outcomes[0][e])
		}
	}
}

func text(t *testing.T, s *Simulation) string {
	t.Helper()
	var out strings.Builder
	if err := s.WriteText(&out); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(out.String()), " ")
}

func TestFindingsFollowTheNumbers(t *testing.T) {
	s := simulate(t, bench.Options{Workloads: []string{"lisp"}}, 300_000, "switch", "dtc")
	if got := text(t, s); strings.Count(got, "Reproduced:") != 2 {
		t.Error(got)
	}
	s.Sizes.ITTAGEEntries = 1
	if err := s.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	if got := text(t, s); !strings.Contains(got, "Not reproduced: over a tenth") {
		t.Error(got)
	}
	if got := text(t, simulate(t, bench.Options{Workloads: []string{"sieve"}}, 300_000, "switch", "dtc")); !strings.Contains(got, "dtc is above the range") {
		t.Error(got)
	}
}

func TestTheWorstWordIsTheOneThatBranchesAtRandom(t *testing.T) {
	const code = `variable seed  : next seed @ 1103515245 * 12345 + dup seed ! ;  : toss next 0< if 1 else 2 then ;
		: calm 20 0 do i drop loop ;  : go 2000 0 do calm toss drop loop ; go`
	o := simulate(t, bench.Options{Code: strings.Split(code, "\n")}, 1e7, "switch").outcomes[0][0]
	if w := o.words[2][0]; w.Name != "toss" || w.Misses < 900 || w.Misses > 1500 {
		t.Errorf("%+v", o.words[2])
	}
}

// madeUpResults has a hit of 2 ns and a miss of 10 ns more.
func madeUpResults(t *testing.T, s *Simulation, version string, cycles float64) Results {
	t.Helper()
	file := "pkg: github.com/beetlelab/beetle/bench\ncpu: Test\nbeetle-format: 1\nworkload-code: " + version + "\n"
	file += fmt.Sprintf("BenchmarkProgram/workload=code/engine=token 1 1000000 ns/op %g ns/instr\n", 1e6/cycles)
	for _, run := range s.runs[:len(s.runs)-1] {
		ns := 2
		if run.Name == "order=random/length=65536" {
			ns = 10
		}
		file += fmt.Sprintf("BenchmarkSweep/%s/engine=token 1 1 ns/op %d ns/dispatch\n", run.Name, ns)
	}
	return must(ReadResults(report.Input{Name: "made-up", Results: strings.NewReader(file)}))(t)
}

func TestPredictionBesideMeasurement(t *testing.T) {
	s := simulate(t, bench.Options{Workloads: []string{Sweep}, Code: []string{"1 drop"}}, 1e6, "token")
	version, cycles := s.runs[len(s.runs)-1].Version, float64(s.outcomes[len(s.runs)-1][0].cycles)
	s.Compare(madeUpResults(t, s, version, cycles))
	var out bytes.Buffer
	var records []record
	if s.WriteJSON(&out) != nil || json.Unmarshal(out.Bytes(), &records) != nil {
		t.Fatal(out.String())
	}
	for _, r := range records {
		want, got := 2*float64(r.Dispatches)+10*float64(r.Misses), r.Times[0]
		if r.Workload != "code" {
			want /= s.runs[0].Steps
		}
		fitted := strings.HasSuffix(r.Workload, "=65536") || r.Workload == "order=periodic/length=8"
		if math.Abs(got.Predicted/want-1) > 0.01 || got.Fitted != fitted {
			t.Errorf("%+v: want %g", r, want)
		}
	}
	// Every predictor gives up before 32768, and this CPU does not.
	if got := text(t, s); !regexp.MustCompile(`random 32768 2.00 ns too few samples( [\d.]+\*){3}`).MatchString(got) {
		t.Error(got)
	}
	for why, results := range map[string]Results{
		"in another version": madeUpResults(t, s, "0", cycles), "with another number of cycles": madeUpResults(t, s, version, 2*cycles),
	} {
		if s.Compare(results); !strings.Contains(text(t, s), "Left out: code (measured "+why) {
			t.Error(text(t, s))
		}
	}
}

// The engines in Go say that they dispatch from one place, and the compiler could make that false.
func TestGoCompilesEachLoopToOneJump(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil || runtime.GOARCH != "amd64" || testing.Short() {
		t.Skip("needs the go command, amd64, and no -short")
	}
	indirect := regexp.MustCompile(`\b(JMP|CALL) (0\(\w+\)\(\w+\*8\)|[A-Z][A-Z0-9]+)\s`)
	for function, want := range map[string]int{ // 2 where the first dispatch is apart
		"switchdispatch.runChecked": 1, "tokenthread.runChecked": 1, "tokenfused.run": 1,
		"tabledispatch.runChecked": 2, "closurethread.run": 2, "closurefused.run": 2,
		"engines/plain.(*vm).runSwitch": 1, "engines/plain.(*vm).runTable": 1, "engines/plain.(*vm).runClosures": 1, "engines/plain.(*vm).runInterface": 1,
	} {
		// A test's own executable has no symbols.
		pkg, _, _ := strings.Cut(function, ".")
		archive := must(exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.Export}}", "github.com/beetlelab/beetle/"+pkg).Output())(t)
		code := must(exec.CommandContext(t.Context(), "go", "tool", "objdump", "-s", regexp.QuoteMeta(function)+"$", strings.TrimSpace(string(archive))).Output())(t)
		if got := indirect.FindAll(code, -1); len(got) != want {
			t.Errorf("%s has the indirect jumps %q", function, got)
		}
	}
}
