package controlflow

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

// CheckOn runs the lowered program on an engine, and fails unless it leaves the model's stack.
func (r *Result) CheckOn(ctx context.Context, newEngine engines.Factory) error {
	cells, err := r.Lower()
	if err != nil {
		return err
	}
	var got, want strings.Builder
	m, err := machine.New(machine.Config{Memory: 1<<16 + uint32(min(8*int64(len(cells))+16*int64(r.steps), machine.MaxMemory-1<<16)), Output: &got})
	if err != nil {
		return err
	}
	engine, err := newEngine(m)
	if err != nil {
		return err
	}
	defer engine.Close()
	if err := errors.Join(m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)); err != nil {
		return err
	}
	const cyclesPerStep = 300 // printing an item is the dearest
	result, err := engine.Run(ctx, uint64(1+r.steps)*cyclesPerStep)
	if err != nil {
		return err
	}
	for _, x := range r.Stack {
		fmt.Fprintf(&want, "%d ", x)
	}
	if result.Reason != 0 || got.String() != want.String()+"\n" {
		return fmt.Errorf("it printed %.200q and halted with %d, but the model's stack is %.200q", got.String(), result.Reason, want.String())
	}
	return nil
}

// Compare runs the test of the paper's section 6.2, "1 n word DROP", on two words
// for each n from 0 to limit, and fails at the first n where the stacks differ.
// That is a bounded check. It proves nothing about any other n.
func Compare(ctx context.Context, options Options, first, second string, limit int, sources ...Source) error {
	for n := 0; n <= limit; n++ {
		var stacks [2][]int32
		for i, word := range []string{first, second} {
			test := Source{"test", fmt.Sprintf("1 %d %s drop", n, word)}
			result, err := Run(ctx, options, append(slices.Clip(sources), test)...)
			if err != nil {
				return fmt.Errorf("for n = %d: %w", n, err)
			}
			stacks[i] = result.Stack
		}
		if !slices.Equal(stacks[0], stacks[1]) {
			return fmt.Errorf("for n = %d, %s leaves %d and %s leaves %d", n, first, stacks[0], second, stacks[1])
		}
	}
	return nil
}
