package nativethread_test

import (
	"fmt"
	"os"
	"os/exec"
	"runtime/debug"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

// mappings returns the bytes of executable memory that no file backs, and of all
// mappings. It fails the test if any is both writable and executable.
func mappings(t *testing.T) (executable, all uint64) {
	t.Helper()
	maps, err := os.ReadFile("/proc/self/maps")
	if err != nil {
		t.Skip(err)
	}
	for line := range strings.Lines(string(maps)) {
		var low, high uint64
		var access string
		if _, err := fmt.Sscanf(line, "%x-%x %s", &low, &high, &access); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(access, "wx") {
			t.Errorf("writable and executable: %s", line)
		}
		if all += high - low; strings.Contains(access, "x") && len(strings.Fields(line)) == 5 {
			executable += high - low
		}
	}
	return executable, all
}

func TestClosingLeavesNoMapping(t *testing.T) {
	kinds, count := nativeKinds(t), 10_000
	if testing.Short() {
		count = 200
	}
	executableBefore, allBefore := mappings(t)
	// Held, so that only Close can have released them.
	var closed []engines.Engine
	for i := range count {
		_, engine := start(t, kinds[i%len(kinds)], "1 1+ HALT")
		if result, err := engine.Run(t.Context(), machine.Unlimited); err != nil || result.Reason != 2 {
			t.Fatalf("%+v, %v", result, err)
		}
		if i < len(kinds) && !kinds[i].Optimises {
			if executable, _ := mappings(t); executable <= executableBefore {
				t.Fatalf("%s shows no executable mapping while it is open", kinds[i].Name)
			}
		}
		if err := engine.Close(); err != nil {
			t.Fatal(err)
		}
		closed = append(closed, engine)
	}
	debug.FreeOSMemory()
	// Each region is over 2 MiB, and Go's own heap may have grown a little.
	if executable, all := mappings(t); executable > executableBefore || all > allBefore+512<<20 {
		t.Errorf("after %d engines, %d bytes are executable (was %d) and %d mapped (was %d)", len(closed), executable, executableBefore, all, allBefore)
	}
}

func TestRefusedExecutableMemory(t *testing.T) {
	const inChild = "BEETLE_TEST_REFUSE_EXEC"
	if os.Getenv(inChild) == "" {
		nativeKinds(t)
		if _, err := unix.PrctlRetInt(unix.PR_GET_MDWE, 0, 0, 0, 0); err != nil {
			t.Skipf("this kernel cannot be told to refuse executable memory: %v", err)
		}
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), inChild+"=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
		return
	}
	if err := unix.Prctl(unix.PR_SET_MDWE, unix.PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0); err != nil {
		t.Fatal(err)
	}
	const reason = "the system refuses executable memory"
	if _, err := engines.Lookup("dtc"); err == nil || !strings.Contains(err.Error(), reason) || engines.Unavailable()["stc"] == nil {
		t.Errorf("got %v and %v", err, engines.Unavailable())
	}
	for _, kind := range append(engines.All(), engines.Default()) {
		_, engine := start(t, kind, "1 1+ HALT")
		if result, err := engine.Run(t.Context(), machine.Unlimited); err != nil || result.Reason != 2 {
			t.Errorf("%s: %+v, %v", kind.Name, result, err)
		}
	}
}
