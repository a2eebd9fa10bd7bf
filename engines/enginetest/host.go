package enginetest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/beetlelab/beetle/internal/verify/conformance"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// adder adds up passes × (increment + constant). The host changes both, in a
// function that is small and hot enough to have been copied into its caller.
// After each pass it calls hostHandle if the cell at callsHost is not zero.
const adder = `
	HALT
	increment:  1+ NEXT
	            (LITERAL).L 100 + EXIT
	callsHost:  .cell 0
	start:      0 3000 0 (DO)
	again:      CALL increment
	            (LITERAL) callsHost @ ?BRANCH onward 9 LINK
	onward:     (LOOP) again HALT`

const (
	passes        = 3000
	hostHandle    = 9
	incrementCell = machine.Origin + 4
	constantCell  = machine.Origin + 12
	callsHostCell = machine.Origin + 16
)

// writers are the ways in which a host can change a cell.
var writers = []struct {
	name  string
	write func(m *machine.Machine, addr, x uint32) error
}{
	{"Store", (*machine.Machine).Store},
	{"Write", func(m *machine.Machine, addr, x uint32) error { return m.Write(addr, []byte{byte(x)}) }},
	{"Push", func(m *machine.Machine, addr, x uint32) error {
		defer func(sp uint32) { m.SP = sp }(m.SP)
		m.SP = addr + 4
		return m.Push(x)
	}},
	{"LoadObject", func(m *machine.Machine, addr, x uint32) error {
		var object bytes.Buffer
		return errors.Join(machine.WriteObject(&object, []uint32{x}, false), m.LoadObject(&object, addr))
	}},
}

// finish runs to the end and checks the reason code.
func (r rig) finish(ctx context.Context, when string, want int32) error {
	result, err := r.engine.Run(ctx, machine.Unlimited)
	if err != nil || result.Reason != want {
		return fmt.Errorf("%s, the result is %d with the error %q, want %d", when, result.Reason, fmt.Sprint(err), want)
	}
	return r.restart()
}

func (s *suite) hostWrites(ctx context.Context) error {
	var failures []error
	for _, w := range writers {
		failures = append(failures,
			s.withRig(w.name+" between runs", adder, func(r rig) error { return r.writeBetweenRuns(ctx, w.write) }),
			s.withRig(w.name+" from a routine", adder, func(r rig) error { return r.writeFromRoutine(ctx, w.write) }))
	}
	return errors.Join(failures...)
}

func (r rig) writeBetweenRuns(ctx context.Context, write func(*machine.Machine, uint32, uint32) error) error {
	m := r.machine
	return errors.Join(
		r.finish(ctx, "at first", passes*101),
		write(m, incrementCell, uint32(isa.CellPlus)),
		r.finish(ctx, "with a new instruction", passes*104),
		write(m, constantCell, 50),
		r.finish(ctx, "with a new operand", passes*54),
		r.pauseAtPass(ctx, 2000),
		write(m, incrementCell, uint32(isa.OneMinus)),
		m.Store(m.SP, 7), // the sum so far
		m.Store(m.RP, 2500),
		r.finish(ctx, "with the code and both stacks changed in a pause", 7+500*49),
	)
}

// pauseAtPass runs to the start of a pass, the last stretch by single steps.
func (r rig) pauseAtPass(ctx context.Context, pass uint32) error {
	m := r.machine
	_, err := conformance.RunFor(ctx, r.engine, 8*uint64(pass))
	for steps := 0; err == nil && (m.RP != returnStack-8 || m.Cells()[m.RP/4] != pass); steps++ {
		if _, err = r.engine.Step(ctx); steps > 16*passes {
			return fmt.Errorf("single steps never reach pass %d", pass)
		}
	}
	return err
}

func (r rig) writeFromRoutine(ctx context.Context, write func(*machine.Machine, uint32, uint32) error) error {
	r.machine.SetLink(hostHandle, func(_ context.Context, m *machine.Machine) error {
		switch index := m.Cells()[m.RP/4]; index {
		case 1999:
			return write(m, incrementCell, uint32(isa.CellPlus))
		case 2499:
			if sum := m.Cells()[m.SP/4]; sum != 2000*101+500*104 {
				return fmt.Errorf("the routine sees a sum of %d", sum)
			}
			return errors.Join(write(m, constantCell, 50), m.Store(m.SP, 7), m.Store(m.RP, index+100))
		}
		return nil
	})
	return errors.Join(r.machine.Store(callsHostCell, 1), r.finish(ctx, "at the end", 7+400*54))
}

// routineErrors checks that a routine's error ends the run before its cycle,
// and that the next run tries the routine again.
func (s *suite) routineErrors(ctx context.Context) error {
	errBusy := errors.New("busy")
	return s.withRig("a routine that fails", adder, func(r rig) error {
		calls := 0
		r.machine.SetLink(hostHandle, func(context.Context, *machine.Machine) error {
			if calls++; calls == 2000 {
				return errBusy
			}
			return nil
		})
		if err := r.machine.Store(callsHostCell, 1); err != nil {
			return err
		}
		first, err := r.engine.Run(ctx, machine.Unlimited)
		if !errors.Is(err, errBusy) || first.Halted || isa.Opcode(r.machine.A) != isa.Link {
			return fmt.Errorf("the run returned %+v and the error %q, before %v", first, fmt.Sprint(err), isa.Opcode(r.machine.A))
		}
		rest, err := r.engine.Run(ctx, machine.Unlimited)
		if err != nil || rest.Reason != passes*101 || calls != passes+1 {
			return fmt.Errorf("resuming returned %+v and the error %q, after %d calls", rest, fmt.Sprint(err), calls)
		}
		if err := r.restart(); err != nil {
			return err
		}
		whole, err := r.machine.Run(ctx, machine.Unlimited)
		if err == nil && first.Cycles+rest.Cycles != whole.Cycles {
			err = fmt.Errorf("the two runs counted %d and %d cycles, want %d in all", first.Cycles, rest.Cycles, whole.Cycles)
		}
		return err
	})
}

// busy does what ordinary programs do: loops, calls, stores and library calls.
const busy = `
	HALT
	total:  (CREATE) EXIT .cell 0
	square: DUP * EXIT
	start:  300 0 (DO)
	again:  R@ (LITERAL) square EXECUTE 7 MOD CALL total +! 0 LIB DROP (LOOP) again
	        0 HALT`

// allocation looks for a quiet round, after any number that warm the engine up.
// The count is the whole process's, so other goroutines can spoil a round too.
func (s *suite) allocation(ctx context.Context) error {
	const rounds = 100
	return s.withRig("a warm program", busy, func(r rig) error {
		var before, after runtime.MemStats
		for range rounds {
			runtime.ReadMemStats(&before)
			_, pause := r.engine.Run(ctx, 2000)
			_, step := r.engine.Step(ctx)
			_, end := r.engine.Run(ctx, machine.Unlimited)
			runtime.ReadMemStats(&after)
			if !errors.Is(pause, machine.ErrBudgetSpent) {
				return fmt.Errorf("a spent budget gave the error %q", fmt.Sprint(pause))
			}
			if err := errors.Join(step, end, r.restart()); err != nil || after.Mallocs == before.Mallocs {
				return err
			}
		}
		return fmt.Errorf("the engine still makes %d allocations in round %d", after.Mallocs-before.Mallocs, rounds)
	})
}
