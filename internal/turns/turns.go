// Package turns lets several measuring processes share one processor by turns,
// so that the machine's drift falls on all of them alike.
package turns

import "context"

// A Place is how far a process has got. Every process goes through places in
// rising order: by round, then by the benchmark's name, then by progress.
type Place struct {
	Round     int     // 0 while warming up
	Benchmark string  // unique within a round
	Progress  float64 // through that benchmark's samples, from 0 to 1
}

// A Taker returns when it is the process's turn to go on from a place.
type Taker func(ctx context.Context, at Place) error

type key struct{}

// With returns a context in which [Take] calls taker.
func With(ctx context.Context, taker Taker) context.Context {
	return context.WithValue(ctx, key{}, taker)
}

// Shared reports whether ctx has a [Taker].
func Shared(ctx context.Context) bool { return ctx.Value(key{}) != nil }

// Take ends this process's turn and waits for its next. Alone, it returns at once.
func Take(ctx context.Context, at Place) error {
	if taker, shared := ctx.Value(key{}).(Taker); shared {
		return taker(ctx, at)
	}
	return nil
}
