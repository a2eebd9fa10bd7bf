package standalone

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A Beetle without built-in routines takes the NEXT after a LIB for no more than that.
func TestSavedModuleRunsWithoutRoutines(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, heap := range []string{"pad", "9 allocate throw"} {
		system, err := forth.New(machine.Config{Memory: 1 << 20}, engines.Default().New)
		must(err)
		defer system.Close()
		must(system.Evaluate(t.Context(), "test", heap+` constant text  : main  s" ab" text swap move  text 2 type  70000 70000 7 */ .  1e f. ;`))
		main, _, err := system.Find(t.Context(), "main")
		must(err)
		module, err := Object(t.Context(), system, main, false)
		must(err)
		for plain, want := range map[bool]string{false: "ab700000000 1. ", true: "ab700000000 this host lacks floating point"} {
			var output strings.Builder
			m, err := machine.New(machine.Config{Memory: 1 << 20, Output: &output})
			must(err)
			must(errors.Join(m.LoadObject(bytes.NewReader(module), machine.Origin), m.Start(machine.Origin)))
			for done := (machine.Result{}); !done.Halted; must(err) {
				if plain && isa.Opcode(m.A) == isa.Lib && routines.Marked(m.A>>8) {
					m.A = uint32(isa.Lib)
				}
				done, err = m.Step(t.Context())
			}
			if !strings.HasPrefix(output.String(), want) {
				t.Errorf("printed %q, want %q", &output, want)
			}
		}
	}
}
