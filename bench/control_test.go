package bench

import (
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
)

func TestControlRepeatsProgramsOnly(t *testing.T) {
	var out strings.Builder
	opts := Options{Engines: []engines.Kind{plainEngine()}, Workloads: []string{"fib", "mixed"}, Count: 1, Control: true}
	if err := Run(t.Context(), &out, opts); err != nil {
		t.Fatal(err)
	}
	text := out.String()
	if strings.Count(text, ".control") != 1 || !strings.Contains(text, "workload=fib/engine="+opts.Engines[0].Name+".control") {
		t.Errorf("want one control line, for fib:\n%s", text)
	}
}
