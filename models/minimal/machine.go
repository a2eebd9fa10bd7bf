package minimal

import (
	"context"
	"fmt"
)

const (
	cellSize = 4
	maxDepth = 1 << 16
	// An instruction is an opcode plus 1, or else the address of a word to call.
	// Addresses start here, and a return to address 0 stops the machine.
	origin = 0x100
)

// A Machine has the paper's registers and stacks.
type Machine struct {
	TOS    uint32   // the top of the parameter stack
	PS     []uint32 // the rest of it, above one cell that was in TOS at the start
	IP     uint32
	RS     []uint32
	IR     uint32
	MA, MD uint32 // the memory's address and data ports

	Dispatches uint64 // instructions, calls included
	Phases     uint64 // of the clock

	image *image
	mm    []uint32
	cause string // of a fault
}

// A Step is one instruction, as the trace shows it.
type Step struct {
	Place       string // of the instruction, as word+offset
	Instruction string
	Transfers   string // those after the fetch
}

// FetchTransfers is the first phase of every instruction. In the second, ip also moves on a cell.
const FetchTransfers = "ip -> ma, mm[ma] -> md, md -> ir"

// NewMachine returns a machine that is about to run p, and has the named derived words as primitives too.
func NewMachine(p *Program, promoted ...string) (*Machine, error) {
	image, err := p.link(promoted)
	if err != nil {
		return nil, err
	}
	return &Machine{IP: image.entry, RS: []uint32{0}, image: image, mm: image.cells}, nil
}

// Stack returns the parameter stack, with its top last.
func (m *Machine) Stack() []int32 {
	stack := make([]int32, len(m.PS))
	for i := range stack {
		if stack[i] = int32(m.TOS); i+1 < len(m.PS) {
			stack[i] = int32(m.PS[i+1])
		}
	}
	return stack
}

// Run runs to the end of the program, or fails after limit dispatches in all. If
// trace is not nil, it is called after each instruction.
func (m *Machine) Run(ctx context.Context, limit uint64, trace func(Step) error) error {
	if trace == nil {
		return m.run(ctx, limit, nil)
	}
	return m.run(ctx, limit, func(at uint32) error {
		step := Step{m.image.place(at), "call " + m.image.place(m.IR), "ir -> ip, ip -> push(rs)"}
		if m.IR < origin {
			step.Instruction, step.Transfers = instructions[m.IR-1].name, instructions[m.IR-1].transfers
		}
		return trace(step)
	})
}

func (m *Machine) run(ctx context.Context, limit uint64, after func(at uint32) error) error {
	for m.IP != 0 {
		if m.Dispatches%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if m.Dispatches >= limit {
			return fmt.Errorf("still running after %d dispatches", limit)
		}
		at := m.IP
		if m.step(); m.cause != "" {
			return fmt.Errorf("%s: %s", m.image.blame(at, m.RS), m.cause)
		}
		if after != nil {
			if err := after(at); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *Machine) step() {
	m.IR = m.read(m.IP) // the first phase
	m.IP += cellSize    // the second, with what follows
	m.Dispatches, m.Phases = m.Dispatches+1, m.Phases+2
	switch {
	case m.IR >= origin:
		m.pushReturn(m.IP)
		m.IP = m.IR
	case m.image.opcodes[m.IR]:
		instructions[m.IR-1].perform(m)
	default:
		m.fail("not an instruction")
	}
}

func (m *Machine) fail(cause string) {
	if m.cause == "" {
		m.cause = cause
	}
}

func (m *Machine) need(items int) {
	if len(m.PS) < items {
		m.fail("stack underflow")
	}
}

func (m *Machine) push(x uint32) {
	if m.PS, m.TOS = append(m.PS, m.TOS), x; len(m.PS) > maxDepth {
		m.fail("stack overflow")
	}
}

func (m *Machine) pop() (x uint32) {
	if m.need(1); len(m.PS) > 0 {
		x, m.TOS, m.PS = m.TOS, m.PS[len(m.PS)-1], m.PS[:len(m.PS)-1]
	}
	return x
}

func (m *Machine) pushReturn(x uint32) {
	if m.RS = append(m.RS, x); len(m.RS) > maxDepth {
		m.fail("return stack overflow")
	}
}

func (m *Machine) popReturn() (x uint32) {
	if len(m.RS) == 0 {
		m.fail("return stack underflow")
		return 0
	}
	x, m.RS = m.RS[len(m.RS)-1], m.RS[:len(m.RS)-1]
	return x
}

func (m *Machine) address(addr uint32) bool {
	m.MA = addr
	ok := addr%cellSize == 0 && addr/cellSize < uint32(len(m.mm))
	if !ok {
		m.fail(fmt.Sprintf("invalid address %d", int32(addr)))
	}
	return ok
}

func (m *Machine) read(addr uint32) uint32 {
	if m.address(addr) {
		m.MD = m.mm[addr/cellSize]
	}
	return m.MD
}

func (m *Machine) write(addr, x uint32) {
	if m.MD = x; m.address(addr) {
		m.mm[addr/cellSize] = x
	}
}
