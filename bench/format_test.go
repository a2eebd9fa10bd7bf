package bench

import (
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
)

func TestConditionsNameTrainedAndPlacedEngines(t *testing.T) {
	fused, err := engines.Lookup("closure-fused")
	if err != nil {
		t.Fatal(err)
	}
	fused.Name = "renamed"
	kinds, placed := []engines.Kind{engines.Reference(), fused}, ""
	if dtc, err := engines.Lookup("dtc"); err == nil {
		kinds, placed = append(kinds, dtc), "executable-memory: dtc\nplacement-sampled: dtc\n"
	}
	for names, trained := range map[string]string{"lisp": "", "lisp,sieve": "trained: renamed\ntrained-on: sieve\n"} {
		benchmarks, _, err := choose(Options{Workloads: strings.Split(names, ",")})
		if err != nil {
			t.Fatal(err)
		}
		if got, want := conditions(kinds, benchmarks, false), "pinned: false\n"+placed+trained; got != want {
			t.Errorf("%s: got %q, want %q", names, got, want)
		}
	}
}
