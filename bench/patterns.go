package bench

import (
	"fmt"
	"strings"
)

const (
	// The lengths are whole numbers of cells and of patterns. Even the short loop
	// is long for a branch history, so that both loops tend to pay for the same
	// misprediction at their end, and the long one still fits a level 1 cache.
	shortLoop = 240
	longLoop  = 720
	// A pair of loops takes about half a millisecond: far above the clock's
	// grain, and short enough that most pairs are never interrupted.
	kernelPasses = 200
)

// Stack items live in memory, so a long chain such as 1+ 1+ 1+ would measure
// store forwarding instead.
func dispatchKernels() []*kernel {
	dispatch := func(name, pattern string) *kernel {
		return slopeKernel(identity{family: "Dispatch", key: "kernel", name: name}, "dispatch", cycleThrough(pattern))
	}
	return []*kernel{
		// One opcode, which touches no memory.
		dispatch("repeated", "DROP"),
		// Each opcode always has the same successor. The chain starts afresh from
		// constants, so that one repeat overlaps the next.
		dispatch("distinct", "1 -1 - NEGATE DUP SWAP XOR 0= CELLS 2/ ABS +"),
		// What follows DROP can be told only from history. Nothing is loaded.
		dispatch("mixed", "0 1 DROP -1 DROP CELL -CELL DROP 1 DROP DROP DROP"),
	}
}

// anatomyKernels take NEXT apart.
func anatomyKernels() []*kernel {
	part := func(name string) identity { return identity{family: "Anatomy", key: "part", name: name} }
	// The two modes are two copies of an engine's code. The simplest pattern gives
	// luck with the predictor least room. The stack holds zeros, a good address.
	checked := repeated(longLoop, func(int) string { return "! NEXT" })
	unchecked := checked
	unchecked.unchecked = true
	return []*kernel{
		slopeKernel(part("dispatch"), "part", cycleThrough("DROP")),
		{
			id: part("mispredict"), unit: "part", less: sequence(longestSequence, inRuns), more: sequence(longestSequence, atRandom),
			extra: sequenceWork * missRate,
		},
		{
			// The same instructions, four to a cell and one to a cell.
			id: part("fetch"), unit: "part", less: repeated(longLoop, cycleThrough("DROP")),
			more: repeated(longLoop, func(int) string { return "DROP NEXT" }), extra: longLoop * 3 / 4 * kernelPasses,
		},
		slopeKernel(part("call"), "part", func(int) string { return "CALL leaf" }),
		slopeKernel(part("branch"), "part", func(i int) string { return fmt.Sprintf("BRANCH to%d to%[1]d:", i) }),
		{id: part("check"), unit: "part", less: unchecked, more: checked, extra: longLoop * kernelPasses},
	}
}

// slopeKernel divides by steps, not by cycles: cycles include the NEXT that ends
// each cell, which a translating engine never dispatches.
func slopeKernel(id identity, unit string, step func(i int) string) *kernel {
	return &kernel{id, unit, repeated(shortLoop, step), repeated(longLoop, step), (longLoop - shortLoop) * kernelPasses}
}

func repeated(length int, step func(i int) string) loop {
	return loop{passes: kernelPasses, body: func() string {
		steps := make([]string, length)
		for i := range steps {
			steps[i] = step(i)
		}
		return strings.Join(steps, " ")
	}}
}

func cycleThrough(pattern string) func(i int) string {
	words := strings.Fields(pattern)
	return func(i int) string { return words[i%len(words)] }
}
