package enginetest

import (
	"errors"
	"fmt"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// The memory of the suite's own programs. Their handler is their first cell.
const (
	memorySize  = 4096
	dataStack   = 3072
	returnStack = memorySize
)

// assemble makes a case of a program that starts at its label "start".
func assemble(name, source string) (*conformance.Case, error) {
	cells, err := isa.Assemble(source+"\nHALT .cell start", machine.Origin)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &conformance.Case{
		Name: name, Memory: memorySize, EP: cells[len(cells)-1], SP: dataStack, RP: returnStack, Probes: true,
		Load: []conformance.Segment{
			{Address: machine.ThrowCell, Cells: []uint32{machine.Origin}},
			{Address: machine.Origin, Cells: cells},
		},
	}, nil
}

// A rig is a program on a machine with the engine under test.
type rig struct {
	program *conformance.Case
	machine *machine.Machine
	engine  engines.Engine
}

// restart runs the program again from its start, with empty stacks.
func (r rig) restart() error {
	r.machine.SP, r.machine.RP = dataStack, returnStack
	return r.machine.Start(r.program.EP)
}

// withRig calls test on a checked machine, and then on an unchecked one.
func (s *suite) withRig(name, source string, test func(rig) error) error {
	program, err := assemble(name, source)
	if err != nil {
		return err
	}
	for _, unchecked := range []bool{false, true} {
		m, _, err := program.Start(unchecked)
		if err != nil {
			return err
		}
		err = s.guard("hang", func() error {
			engine, err := s.factory(m)
			if err != nil {
				return err
			}
			return errors.Join(test(rig{program, m, engine}), engine.Close())
		})
		if err != nil {
			return fmt.Errorf("%s (checked: %t): %w", name, !unchecked, err)
		}
	}
	return nil
}
