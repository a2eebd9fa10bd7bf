// Package machine is the Beetle virtual processor: registers, memory, object
// modules, host routines, and the plain execution cycle that defines what every
// engine must do.
//
// A [Machine] can run itself, slowly, with [Machine.Run]. The engines run the
// same Machine faster, and hand any unusual cycle back to [Machine.Step].
//
// Machines share nothing, so any number may run side by side, but one Machine
// must be used by one goroutine at a time.
package machine

import (
	"fmt"
	"io"
)

// Sizes of memory, in bytes.
const (
	MinMemory     = 512
	MaxMemory     = 1 << 30
	DefaultMemory = 16 << 20
)

// Addresses with a fixed meaning.
const (
	ThrowCell   = 0x0  // 'THROW: the address of the exception handler
	MemoryCell  = 0x4  // a copy of the size of memory
	BadCell     = 0x8  // 'BAD: EP at the last exception
	AddressCell = 0xC  // -ADDRESS: the last bad address
	Origin      = 0x10 // where an object module is loaded and entered
)

const (
	cellSize = 4
	// The data stack starts this far below the return stack.
	initialReturnStack = 0x100
)

// Config describes a machine. The zero value is a checked machine with
// DefaultMemory, no input, discarded output and no access to files or the clock.
type Config struct {
	// Memory is the size in bytes: a multiple of 4 from MinMemory to MaxMemory.
	Memory uint32
	// Unchecked lets engines skip address checks. A program that would have
	// raised -9 or -23 then has an unspecified result, but cannot harm the host.
	Unchecked bool
	// BigEndian sets ENDISM, which shows only in the files that the machine saves.
	BigEndian bool
	// Input feeds KEY, a byte at a time, and Output takes EMIT, CR and TYPE. Both are
	// unbuffered. Cancelling a run does not interrupt a Read or Write that blocks.
	Input  io.Reader
	Output io.Writer
	// Files serves library routines 4 to 12. If nil, opening any file fails.
	Files FileSystem
	// Errors takes what the program writes to standard error. If nil, that is discarded.
	Errors io.Writer
	// Process grants arguments and an environment. If nil, there are none.
	Process *Process
	// Clock grants the time. If nil, it is always the start of 1970, and waiting takes no time.
	Clock Clock
	// Terminal grants knowledge of the keyboard and screen. If nil, the screen is 24
	// by 80, and a key is ready only if Input has a Len method that counts some bytes.
	Terminal Terminal
}

// Registers are the registers that do not live in memory.
type Registers struct {
	EP uint32 // address of the next cell to fetch
	A  uint32 // what is left of the current instruction cell
	SP uint32 // address of the top of the data stack
	RP uint32 // address of the top of the return stack
}

// A Machine is one Beetle.
type Machine struct {
	Registers

	cells   []uint32
	marks   []byte
	watcher func(addr uint32)

	unchecked bool
	bigEndian bool

	console console
	files   fileTable
	library map[uint32]Routine
	links   map[uint32]Routine
	os      Routine

	builtins builtins

	frames []frame // one for each RUN or STEP in progress
	cycle  outcome // of the cycle in progress
	wait   wait
}

// New makes a machine with zeroed memory and its registers at their start
// values. Load a program, then call [Machine.Start].
func New(cfg Config) (*Machine, error) {
	size := cfg.Memory
	if size == 0 {
		size = DefaultMemory
	}
	if size < MinMemory || size > MaxMemory {
		return nil, fmt.Errorf("memory size %d is outside the range of 512 bytes to 1 GiB", size)
	}
	if size%cellSize != 0 {
		return nil, fmt.Errorf("memory size %d is not a multiple of 4", size)
	}
	m := &Machine{
		Registers: Registers{EP: Origin, SP: size - initialReturnStack, RP: size},
		unchecked: cfg.Unchecked,
		bigEndian: cfg.BigEndian,
		console:   console{input: cfg.Input, output: cfg.Output},
		files:     fileTable{system: cfg.Files},
	}
	m.cells, m.marks = allocate(size, cfg.Unchecked)
	m.builtins.Surroundings = cfg.surroundings()
	m.connectBuiltins()
	m.cells[MemoryCell/cellSize] = size
	m.cells[BadCell/cellSize] = ^uint32(0)
	m.cells[AddressCell/cellSize] = ^uint32(0)
	return m, nil
}

// Size returns MEMORY, the size of memory in bytes.
func (m *Machine) Size() uint32 { return uint32(len(m.cells)) * cellSize }

// Checked reports whether engines must check addresses.
func (m *Machine) Checked() bool { return !m.unchecked }

// Start prepares to run from entry: it abandons any RUN, STEP or [Busy] routine
// in progress, sets EP and fetches. The stacks are left as they are.
func (m *Machine) Start(entry uint32) error {
	cell, err := m.Load(entry)
	if err != nil {
		return fmt.Errorf("entry point: %w", err)
	}
	m.frames, m.wait, m.builtins.owed = m.frames[:0], wait{}, 0
	m.console.readsPastEnd = 0
	m.EP, m.A = entry+cellSize, cell
	return nil
}

// Close closes the files that the program left open. Memory and registers stay
// as they are.
func (m *Machine) Close() error { return m.files.closeAll() }
