package worker

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/beetlelab/beetle/internal/turns"
)

// The hidden flags of "beetle bench" for a worker.
const (
	Flag      = "worker"
	TurnsFlag = "worker-turns" // its value is the coordinator's [turns.Version]
)

// Estimate starts the line in which a worker says how long it will take.
const Estimate = "estimate: "

// A Plan is a measurement to be made by other processes.
type Plan struct {
	Args  []string // of "beetle bench", without --count
	Count int      // samples of each benchmark, for each layout
	// Memory is about how many bytes a worker holds, which limits how many run at once.
	Memory uint64
}

func (p Plan) command(program string, flags ...string) []string {
	return slices.Concat([]string{program, "bench", "--" + Flag, "--output=-", "--count=" + strconv.Itoa(p.Count)}, flags, p.Args)
}

// Run measures with one program.
func (p Plan) Run(ctx context.Context, program string, results io.Writer, log func(string)) error {
	return Run(ctx, p.command(program), nil, results, log)
}

// RunLayouts measures by turns with programs that have layouts 1, 2 and so on.
func (p Plan) RunLayouts(ctx context.Context, programs []string, results io.Writer, log func(string)) error {
	return p.RunByTurns(ctx, []Side{{Programs: programs, Layouts: true, Results: results}}, log)
}

// A Side is the builds of one source.
type Side struct {
	Name     string // for messages; a lone side needs none
	Programs []string
	Layouts  bool // the programs have layouts 1, 2 and so on; otherwise there is one
	Results  io.Writer
}

// RunByTurns measures with the programs of all sides, which have equally many.
// Those of one layout are always in the same batch. If one fails, all stop.
func (p Plan) RunByTurns(ctx context.Context, sides []Side, log func(string)) error {
	layouts := len(sides[0].Programs)
	atOnce := layoutsAtOnce(len(sides), p.Memory, availableMemory())
	batches := (layouts + atOnce - 1) / atOnce
	if layouts > 1 && atOnce*len(sides) == 1 {
		log("warning: there is memory for only one layout at a time, so they cannot take turns; name fewer --engines or --workloads")
	}
	woven := make([]weaver, len(sides))
	said := map[string]bool{}
	for batch := range batches {
		var members []member
		for i := batch * layouts / batches; i < (batch+1)*layouts/batches; i++ {
			for s, side := range sides {
				woven[s].w = side.Results
				name, thread := side.Name, &thread{weaver: &woven[s]}
				if side.Layouts {
					name = strings.TrimPrefix(fmt.Sprintf("%s, layout %d", name, i+1), ", ")
					thread.set("layout", strconv.Itoa(i+1))
				}
				members = append(members, member{name, p.command(side.Programs[i], fmt.Sprintf("--%s=%d", TurnsFlag, turns.Version)), thread})
			}
		}
		err := runTogether(ctx, members, func(worker int, line string) {
			if strings.HasPrefix(line, "round ") || line == "warming up" {
				if worker > 0 { // they are in step
					return
				}
				if batches > 1 {
					line = fmt.Sprintf("batch %d of %d: %s", batch+1, batches, line)
				}
			} else if strings.HasPrefix(line, Estimate) {
				if worker > 0 || batch > 0 {
					return
				}
				line += fmt.Sprintf(" (that is for each of the %d builds)", layouts*len(sides))
			}
			if !said[line] {
				said[line] = true
				log(line)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

type member struct {
	name    string
	command []string
	results *thread
}

// runTogether returns the first failure, since that causes the others.
func runTogether(ctx context.Context, members []member, log func(worker int, line string)) error {
	shared, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	coordinator := turns.NewCoordinator(len(members))
	var output sync.Mutex
	var workers sync.WaitGroup
	for i, m := range members {
		workers.Go(func() {
			defer coordinator.Leave(i)
			err := converse(shared, m.command, nil, func(line string, input io.Writer) error {
				if at, ok := turns.ParseRequest(line); ok {
					coordinator.Request(i, at, input)
					return nil
				}
				output.Lock()
				defer output.Unlock()
				return m.results.add(line)
			}, func(line string) {
				output.Lock()
				defer output.Unlock()
				log(i, line)
			})
			if err != nil {
				stop(fmt.Errorf("%s: %w", m.name, err))
			}
		})
	}
	workers.Wait()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return context.Cause(shared)
}
