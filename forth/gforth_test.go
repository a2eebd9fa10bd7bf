package forth_test

import (
	"errors"
	"os/exec"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/gforth"
	"github.com/beetlelab/beetle/machine"
)

func gforthDir(t *testing.T) string {
	t.Helper()
	dir, err := gforth.Dir()
	if err != nil {
		t.Skip(err)
	}
	return dir
}

// Our tester stands in for Gforth's, because it stops at a failure and counts the passes.
func TestHayesCore(t *testing.T) {
	dir := gforthDir(t)
	onEveryEngine(t, machine.Config{Files: machine.HostFiles()}, func(f fixture) {
		f.include("testdata/tester.fs")
		f.expect(": { t{ ; : } }t ;")
		f.include(dir, "test", "coretest.fs")
		f.include(dir, "test", "postpone.fs")
		f.expect(": require postpone \\ ;") // they ask for what is loaded already
		for _, name := range []string{"dbltest.fs", "coreext.fs", "deferred.fs", "string.fs"} {
			f.include(dir, "test", name)
		}
		if passed := f.eval("#tests @"); len(passed) != 1 || passed[0] < 800 {
			f.t.Errorf("the count of tests passed is %d", passed)
		}
	})
}

// Gforth is the second opinion on our own tests of the word sets that it has.
func TestOurTestsOnGforth(t *testing.T) {
	if _, err := exec.LookPath("gforth"); err != nil {
		t.Skip("gforth is not installed")
	}
	for _, name := range []string{"floats", "streams", "double", "files", "allocate", "search-order", "structures", "common", "scopes"} {
		gforth := exec.CommandContext(t.Context(), "gforth", absolute(t, "testdata/tester.fs"), absolute(t, "testdata/words/"+name+".fs"), "-e", "bye")
		gforth.Dir = t.TempDir()
		if out, err := gforth.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", name, err, out)
		}
	}
}

// Gforth's object systems, parser generator and tests print here what they print there.
func TestGforthLibrary(t *testing.T) {
	dir := gforthDir(t)
	// Outside Gforth, Gray lays out its records rightly only on a line of 80 characters or more.
	const sums = `127 max-member  variable cursor  : sym cursor @ c@ ;
		:noname sym member? ; test-vector !
		: step 0= abort" syntax error" 1 cursor +! ;
		: token singleton ['] step terminal ;
		'1 token one  '+ token plus  '. token stop  (( one {{ 1 }} (( plus one {{ 1+ }} )) ** stop {{ . }} )) parser sum
		s" 1+1+1. " drop cursor ! sum`
	const counters = `object class  cell% inst-var n
			m: 0 n ! ;m overrides construct  m: n +! ;m method add  m: n ? ;m overrides print
		end-class counter
		counter heap-new constant c  3 c add 4 c add c print`
	for name, source := range map[string]string{
		"oof":         "include DIR/oof.fs include DIR/oofsampl.fs",
		"mini-oof":    "include DIR/mini-oof.fs include DIR/moof-exm.fs",
		"our-objects": "include mini-oof.fs include DIR/moof-exm.fs",
		"objects":     "include DIR/objects.fs\n" + counters,
		"gray":        "include DIR/gray.fs\n" + sums,
		"games":       "include DIR/tt.fs include DIR/sokoban.fs print-help",
		"tests":       "include DIR/test/gforth.fs include DIR/test/search.fs include DIR/test/coremore.fs depth .",
	} {
		t.Run(name, func(t *testing.T) {
			writeFiles(t, map[string]string{"main.fs": "warnings off " + strings.ReplaceAll(source, "DIR", dir)})
			want, err := exec.CommandContext(t.Context(), "gforth", "main.fs", "-e", "bye").Output()
			if errors.Is(err, exec.ErrNotFound) {
				t.Skip("gforth is not on the PATH")
			}
			if err != nil || len(want) == 0 {
				t.Fatalf("gforth printed %q: %v", want, err)
			}
			f := startDefault(t)
			if f.include("main.fs"); f.output.String() != string(want) {
				t.Errorf("printed %q, want %q", f.output, want)
			}
		})
	}
}

func TestGforthPrograms(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds on each engine")
	}
	dir := gforthDir(t)
	const checksum = ": checksum 0 -rot cells bounds do 31 * i @ + $FFFFFF and cell +loop ; "
	// The results are those that Gforth gives for the same code.
	programs := []struct {
		file, code string
		want       int32
	}{
		{"siev.fs", "main primes", 1899},
		{"bubble.fs", checksum + "main drop list elements checksum", 13056278}, // MAIN leaves an item
		{"matrix.fs", checksum + "main imr mat-size checksum", 11743456},
		{"fib.fs", "34 fib", 9227465}, // its MAIN, less the DROP
	}
	for _, kind := range engines.All() {
		for _, program := range programs {
			t.Run(kind.Name+"/"+program.file, func(t *testing.T) {
				t.Parallel()
				f := start(t, machine.Config{Files: machine.HostFiles()}, kind.New)
				f.include(dir, program.file)
				f.expect(program.code, program.want)
			})
		}
	}
}
