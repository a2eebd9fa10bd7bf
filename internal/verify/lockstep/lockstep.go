// Package lockstep runs a whole program on the reference and on engines side by
// side, and compares their machines as it goes.
//
// The reference leads, under the oracle. It alone reads input and touches
// files; the engines follow, and hear a recording. When the program is about to
// use a cell that the specification leaves unspecified, every machine is given
// the reference's value, so the comparison stays fair to the end.
package lockstep

import (
	"bytes"
	"context"
	"errors"
	"strings"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/machine"
)

// A Program makes one machine from config and one engine from factory, and
// runs them as often as it likes. Given the same input and files, it must do
// the same again.
type Program func(ctx context.Context, config machine.Config, factory engines.Factory) error

// A Report is the outcome of a comparison.
type Report struct {
	Cycles  uint64
	Stopped bool  // the program was still running at the limit
	Ending  error // otherwise, what it returned
	// Doubts counts the cycles that used an unspecified cell; FirstDoubt is the first.
	Doubts, FirstDoubt uint64
	// Disagreements has an element for each engine: nil, or its first difference.
	Disagreements []error
}

var errLimit = errors.New("the limit of cycles has been reached")

// Compare runs program for at most limit cycles. The input and files of config
// are used as by one ordinary run; the output is compared and discarded. The
// clock advances with the cycles.
func Compare(ctx context.Context, program Program, config machine.Config, factories []engines.Factory, limit uint64) (Report, error) {
	if config.Input == nil {
		config.Input = strings.NewReader("")
	}
	c := comparison{program: program, config: config}
	first, err := c.run(ctx, factories, limit, true)
	if err != nil {
		return Report{}, err
	}
	report := first.report
	for i, f := range first.followers {
		var disagreement error
		if f.found != nil {
			disagreement = conformance.Narrow(f.agreed, f.found, func(cycles uint64) (*conformance.Disagreement, error) {
				again, err := c.run(ctx, factories[i:i+1], cycles, false)
				return again.followers[0].found, err
			})
		}
		report.Disagreements = append(report.Disagreements, disagreement)
	}
	return report, ctx.Err()
}

type comparison struct {
	program Program
	config  machine.Config
	tape    tape
}

// A runner is one machine with its surroundings.
type runner struct {
	machine *machine.Machine
	player  player
	output  bytes.Buffer // since the last comparison
	total   machine.Result
	stepped uint64 // the reference's cycles, which total lags behind
}

func (r *runner) state() conformance.State {
	return conformance.Snapshot(r.machine, r.total, r.output.Bytes())
}

// connect returns the configuration of r's machine.
func (c *comparison) connect(r *runner, records bool) machine.Config {
	config := c.config
	r.player = player{tape: &c.tape, records: records, files: config.Files}
	config.Input = &tapedReader{&r.player, "standard input", config.Input}
	config.Output, config.Errors, config.Clock = &r.output, &r.output, &tapedClock{runner: r}
	if config.Terminal != nil {
		config.Terminal = tapedTerminal{&r.player, config.Terminal}
	}
	if config.Files != nil {
		config.Files = &r.player
	}
	return config
}

func (c *comparison) run(ctx context.Context, factories []engines.Factory, limit uint64, records bool) (*leader, error) {
	l := &leader{limit: limit}
	for _, factory := range factories {
		f := &follower{}
		config := c.connect(&f.runner, false)
		defer f.start(func(wrapped engines.Factory) error { return c.program(ctx, config, wrapped) }, factory)()
		l.followers = append(l.followers, f)
	}
	err := c.program(ctx, c.connect(&l.runner, records), l.attach)
	l.report.Cycles = l.total.Cycles
	if l.report.Stopped = errors.Is(err, errLimit); !l.report.Stopped {
		l.report.Ending = err
	}
	if errors.Is(l.player.failure, errTapeFull) {
		return l, errTapeFull
	}
	return l, ctx.Err()
}
