package forth_test

import (
	"os/exec"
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
