package closurefused_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/closurefused"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

// Following must give the very superinstructions that the engine runs, in their order.
func TestFollowingAgreesWithRunning(t *testing.T) {
	source := `variable v  create buffer 64 allot  defer hook
		: fib dup 1 > if dup 1- recurse swap 2 - recurse + then ;
		: long ` + strings.Repeat("dup 3 * xor ", 500) + `;
		: risky 1 and if 5 throw then ;  ' fib is hook
		: main 9 0 do
			i hook long v +!  i if then  i ['] risky catch if drop then
			buffer 64 i fill  i 77 um* 2drop  0 10 do i v +! -3 +loop
		loop ;`
	var ran, followed []uint32
	closurefused.LogTokens(t, &ran)
	kind, err := engines.Lookup("closure-fused")
	if err != nil {
		t.Fatal(err)
	}
	system, err := forth.New(machine.Config{}, kind.New)
	if err != nil {
		t.Fatal(err)
	}
	defer system.Close()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	check(system.Evaluate(t.Context(), "test", source))
	main, _, err := system.Find(t.Context(), "main")
	check(err)
	m := system.Machine()
	start := func() {
		check(m.Push(main))
		check(m.Start(forthmap.XTHostCall))
	}
	for range 2 { // The first run links the jumps.
		start()
		ran = nil
		_, err = system.Engine().Run(t.Context(), machine.Unlimited)
		check(err)
	}

	start()
	follower := core.FastPathOf(system.Engine()).(*codecache.Cache).Follower()
	before := follower.Follow(m, func(j layout.Jump) { followed = append(followed, j.Target) })
	for done := (machine.Result{}); !done.Halted; {
		done, err = core.StepWatched(t.Context(), m, machine.Unlimited, before)
		check(err)
	}
	if len(ran) < 5000 || !slices.Equal(ran, followed) {
		t.Errorf("the engine made %d dispatches, and following gives %d, or others", len(ran), len(followed))
	}
}
