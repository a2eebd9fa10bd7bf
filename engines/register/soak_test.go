//go:build soak

package register_test

import (
	"flag"
	"testing"
	"time"

	"github.com/beetlelab/beetle/internal/verify/randprog"
)

var (
	soak = flag.Duration("soak", time.Minute, "how long to check random programs for")
	seed = flag.Uint64("seed", 0, "the seed of the first program; 0 draws one")
)

func TestSoak(t *testing.T) {
	first, count, err := randprog.Soak(t.Context(), *seed, *soak, eager, rich)
	if t.Logf("%d programs from seed %d", count, first); err != nil {
		t.Error(err)
	}
}
