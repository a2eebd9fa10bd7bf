// Package conformance checks an engine on one small program at a time.
//
// A [Case] is a starting state. The [State] that it must reach comes from a
// [Vector] or from the oracle, and a [Trial] runs an engine in each [Mode] and
// compares. Nothing here imports package testing, so the command uses it too.
package conformance

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/beetlelab/beetle/internal/verify/oracle"
	"github.com/beetlelab/beetle/machine"
)

// A Segment is consecutive cells of memory.
type Segment struct {
	Address uint32
	Cells   []uint32
}

// A Case is the state of a machine just before its first fetch.
type Case struct {
	Name       string
	Memory     uint32
	Load       []Segment
	EP, SP, RP uint32
	Input      string
	Probes     bool // whether the machine has the oracle's host routines
}

// Start returns a machine that is ready to run the case, and its output.
func (c *Case) Start(unchecked bool) (*machine.Machine, *bytes.Buffer, error) {
	output := new(bytes.Buffer)
	m, err := machine.New(machine.Config{
		Memory: c.Memory, Unchecked: unchecked, Input: strings.NewReader(c.Input), Output: output,
	})
	if err != nil {
		return nil, nil, err
	}
	for _, segment := range c.Load {
		if err := m.StoreCells(segment.Address, segment.Cells); err != nil {
			return nil, nil, fmt.Errorf("load: %w", err)
		}
	}
	if c.Probes {
		oracle.InstallProbes(m)
	}
	m.SP, m.RP = c.SP, c.RP
	return m, output, m.Start(c.EP)
}

// An Expectation is what the oracle makes of a case.
type Expectation struct {
	State
	// Safe is the number of cycles before the first that raised -9 or -23, or
	// machine.Unlimited. Beyond it an unchecked machine is unspecified.
	Safe uint64
	// Trace ends with the last cycle that was run.
	Trace Trace

	whileSafe atomic.Pointer[Expectation]
}

// Expect runs the case on the oracle for at most limit cycles. It stops short
// of a cycle that would depend on an unspecified cell or give up on its input.
func (c *Case) Expect(ctx context.Context, limit uint64) (*Expectation, error) {
	m, output, err := c.Start(false)
	if err != nil {
		return nil, err
	}
	o := oracle.New(m)
	if c.Probes {
		o.ExpectProbes()
	}
	want := &Expectation{Safe: machine.Unlimited}
	var total machine.Result
	for total.Cycles < limit && !total.Halted {
		if total.Cycles%(1<<14) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		before := m.Registers
		result, err := o.Step(ctx)
		if err != nil {
			break
		}
		if code := o.Raised(); code == machine.InvalidAddress || code == machine.UnalignedAddress {
			want.Safe = min(want.Safe, total.Cycles)
		}
		want.Trace.Add(before)
		Accumulate(&total, result)
	}
	if o.Surprises > 0 {
		return nil, fmt.Errorf("%s: the oracle and the reference disagree", c.Name)
	}
	want.State = Snapshot(m, total, output.Bytes())
	want.Unspecified = o.Unspecified
	return want, nil
}

// Accumulate adds the result of one more run to total.
func Accumulate(total *machine.Result, next machine.Result) {
	next.Cycles += total.Cycles
	next.Delegated += total.Delegated
	*total = next
}
