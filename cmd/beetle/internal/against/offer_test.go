package against

import (
	"strings"
	"testing"
)

func TestChoose(t *testing.T) {
	words := strings.Fields
	before := &build{name: "old", offer: offer{words("a b gone"), words("a"), words("x dropped")}}
	after := &build{name: "new", offer: offer{words("a b c"), words("a c"), words("x y")}}
	for _, test := range []struct {
		opts Options
		want string
	}{
		{Options{}, "old has no engine c; old has no workload y; new has no workload dropped; --engines=a --workloads=x"},
		{Options{AllEngines: true, OwnPrograms: true}, "old has no engine c; new has no engine gone; --engines=a,b"},
		{Options{Engines: words("b"), Workloads: words("x"), OwnPrograms: true}, "--engines=b --workloads=x"},
		{Options{Engines: words("a c")}, "error: old has no engine c"},
		{Options{Engines: words("a"), Workloads: words("dropped")}, "error: new has no workload dropped"},
	} {
		got := ""
		test.opts.Log = func(line string) { got += strings.TrimPrefix(line, "warning: not compared: ") + "; " }
		flags, err := choose(test.opts, before, after)
		if got += strings.Join(flags, " "); err != nil {
			got += "error: " + err.Error()
		}
		if got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}
