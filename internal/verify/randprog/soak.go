package randprog

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/beetlelab/beetle/engines"
)

// Soak checks engines on one program after another for a while. It stands in for
// the fuzzer under QEMU, where its workers cannot start. A first seed of 0 is drawn at random.
func Soak(ctx context.Context, first uint64, d time.Duration, factories ...engines.Factory) (from, count uint64, err error) {
	if first == 0 {
		first = rand.Uint64()>>1 | 1<<32
	}
	for start := time.Now(); err == nil && time.Since(start) < d; count++ {
		trial, failed := Trial(ctx, first+count, nil)
		if failed != nil {
			return first, count, failed
		}
		for _, factory := range factories {
			err = errors.Join(err, trial.Check(ctx, factory))
		}
	}
	return first, count, err
}
