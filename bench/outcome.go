package bench

import (
	"fmt"
	"hash/crc32"
	"slices"
)

// An outcome is everything about a run that must be the same on every run and
// on every engine.
type outcome struct {
	stack  []int32 // bottom first
	reason int32   // given to HALT; BYE gives 0
	output digest
	cycles uint64
}

// differenceFrom describes how o differs from want. It is empty if they agree.
func (o *outcome) differenceFrom(want *outcome) string {
	switch {
	case !slices.Equal(o.stack, want.stack):
		return fmt.Sprintf("result %s, not %s", stackPicture(o.stack), stackPicture(want.stack))
	case o.reason != want.reason:
		return fmt.Sprintf("reason code %d, not %d", o.reason, want.reason)
	case o.output != want.output:
		return fmt.Sprintf("output of %v, not %v", o.output, want.output)
	case o.cycles != want.cycles:
		return fmt.Sprintf("%d cycles, not %d", o.cycles, want.cycles)
	}
	return ""
}

func stackPicture(stack []int32) string {
	const shown = 8
	if len(stack) > shown {
		return fmt.Sprintf("%v on %d more", stack[len(stack)-shown:], len(stack)-shown)
	}
	return fmt.Sprint(stack)
}

// A referee holds the engines to one outcome: the first that it is shown.
type referee struct {
	engine string
	first  outcome
}

func (r *referee) check(engine string, got *outcome) error {
	if r.engine == "" {
		r.engine, r.first = engine, *got
		r.first.stack = slices.Clone(got.stack)
	}
	difference := got.differenceFrom(&r.first)
	switch {
	case difference == "":
		return nil
	case engine == r.engine:
		return fmt.Errorf("a run differs from the first: %s", difference)
	default:
		return fmt.Errorf("disagrees with engine %s: %s", r.engine, difference)
	}
}

// A digest stands in for a program's output, which may be of any length.
type digest struct {
	size int64
	crc  uint32
}

func (d *digest) Write(p []byte) (int, error) {
	d.size += int64(len(p))
	d.crc = crc32.Update(d.crc, crc32.IEEETable, p)
	return len(p), nil
}

// Flush makes engines treat a digest as they treat the buffered output of a real run.
func (*digest) Flush() error { return nil }

func (d digest) String() string { return fmt.Sprintf("%d bytes with CRC %08x", d.size, d.crc) }
