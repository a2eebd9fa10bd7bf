package bench

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A sequence is made of these. They do the same work and do not depend on each
// other, so their order matters only to the predictor.
var pushes = [...]string{"0", "1", "-1", "CELL", "-CELL"}

const (
	shortestSequence = 8
	longestSequence  = 1 << 16
	// Every run does this many pushes, whatever the length.
	sequenceWork = 2 * longestSequence
	// The stack is reset after this many, and no loop is shorter.
	stretch = 1 << 10
	// No predictor can do better on a sequence that it cannot remember.
	missRate = 1 - 1.0/float64(len(pushes))
)

type order string

const (
	atRandom order = "random"
	// The control has the same instructions, sorted: the same size and the same
	// work, and each instruction is almost always followed by itself.
	inRuns order = "periodic"
)

func sweepKernels() (kernels []*kernel) {
	for _, o := range []order{atRandom, inRuns} {
		for length := shortestSequence; length <= longestSequence; length *= 2 {
			full := sequence(length, o)
			resets := max(length, stretch)/stretch - 1
			kernels = append(kernels, &kernel{
				id:   identity{family: "Sweep", key: "order", name: fmt.Sprintf("%s/length=%d", o, length)},
				unit: "dispatch", more: full, extra: sequenceWork,
				less: loop{passes: full.passes, body: func() string { return strings.Repeat(resetStack, resets) }},
			})
		}
	}
	return kernels
}

// sequence is a loop through length pushes, the same ones on every host.
func sequence(length int, o order) loop {
	size := max(length, stretch)
	return loop{passes: sequenceWork / size, body: func() string {
		random := rand.NewPCG(uint64(length), 0)
		words := make([]string, length)
		for i := range words {
			words[i] = pushes[random.Uint64()%uint64(len(pushes))]
		}
		if words = slices.Repeat(words, size/length); o == inRuns {
			slices.Sort(words)
		}
		var stretches []string
		for chunk := range slices.Chunk(words, stretch) {
			stretches = append(stretches, strings.Join(chunk, " "))
		}
		return strings.Join(stretches, resetStack)
	}}
}
