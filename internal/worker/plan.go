package worker

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Each layout's samples are spread over this many passes, so that a slow spell
// of the machine does not fall on one layout and move its median.
const passes = 3

// Flag is the hidden flag that makes "beetle bench" a worker.
const Flag = "worker"

// Estimate starts the line in which a worker says how long it will take.
const Estimate = "estimate: "

// A Plan is a measurement to be made by other processes.
type Plan struct {
	Args  []string // of "beetle bench", without --count
	Count int      // samples of each benchmark, for each layout
}

// Run measures with one program.
func (p Plan) Run(ctx context.Context, program string, results io.Writer, log func(string)) error {
	command := slices.Concat([]string{program, "bench", "--" + Flag, "--output=-", "--count=" + strconv.Itoa(p.Count)}, p.Args)
	return Run(ctx, command, nil, results, log)
}

// RunLayouts measures with programs that have layouts 1, 2 and so on. Each pass
// runs them all, in a new random order.
func (p Plan) RunLayouts(ctx context.Context, programs []string, results io.Writer, log func(string)) error {
	merged := &Merger{W: results}
	said := map[string]bool{}
	total, begun := min(passes, p.Count), 0
	once := func(line string) {
		if strings.HasPrefix(line, Estimate) {
			if begun > 1 {
				return
			}
			line += fmt.Sprintf(" (that is for each of the %d runs that --layouts makes)", total*len(programs))
		}
		if !said[line] && !strings.HasPrefix(line, "round ") && line != "warming up" {
			said[line] = true
			log(line)
		}
	}
	for pass := range total {
		share := Plan{p.Args, (p.Count + pass) / total}
		for n, i := range rand.Perm(len(programs)) {
			log(fmt.Sprintf("pass %d of %d, run %d of %d: layout %d", pass+1, total, n+1, len(programs), i+1))
			begun++
			merged.Begin("layout", i+1)
			if err := share.Run(ctx, programs[i], merged, once); err != nil {
				return fmt.Errorf("layout %d: %w", i+1, err)
			}
		}
	}
	return nil
}
