//go:build soak

package nativecompile_test

import (
	"flag"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/beetlelab/beetle/internal/verify/randprog"
)

var soak = flag.Duration("soak", time.Minute, "how long to check random programs for")

// TestSoak stands in for the fuzzer under QEMU, where its workers cannot start.
func TestSoak(t *testing.T) {
	kind, first := lookup(t, "native-eager"), rand.Uint64()>>1
	seed := first
	for start := time.Now(); time.Since(start) < *soak; seed++ {
		trial, err := randprog.Trial(t.Context(), seed, nil)
		if err == nil {
			err = trial.Check(t.Context(), kind.New)
		}
		if err != nil {
			t.Error(err)
		}
	}
	t.Logf("%d programs from seed %d", seed-first, first)
}
