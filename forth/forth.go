package forth

//go:generate go run ./internal/mkimage

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

//go:embed forth.obj
var image []byte

// A System is one Forth, with its own machine and engine.
//
// The methods that run Forth return an [*Error] for an exception that nothing
// caught, an [*Exit] for BYE or HALT, and otherwise the error of the engine.
// The System stays usable after each. The dictionary is kept; the data stack is
// emptied, except after an Exit.
type System struct {
	machine *machine.Machine
	engine  engines.Engine
	files   *sourceFiles
	stacks  stacks
	running bool
	stopped bool // the last run was cut short, and its items are still on the stack
}

// New starts a Forth on a new machine, run by the engine that newEngine makes.
// Memory must be at least 256 KiB.
func New(cfg machine.Config, newEngine engines.Factory) (*System, error) {
	if cfg.Memory != 0 && cfg.Memory < forthmap.LeastMemory {
		return nil, fmt.Errorf("memory of %d bytes is too small: Forth needs at least %d KiB", cfg.Memory, forthmap.LeastMemory>>10)
	}
	s := &System{files: &sourceFiles{granted: cfg.Files}}
	cfg.Files = s.files
	m, err := machine.New(cfg)
	if err != nil {
		return nil, err
	}
	s.machine, s.files.machine = m, m
	if err := errors.Join(m.LoadObject(bytes.NewReader(image), machine.Origin), m.Start(forthmap.XTHostSetup)); err != nil {
		return nil, err
	}
	// Setting up on the reference hands every engine the same finished state.
	if _, err := m.Run(context.Background(), machine.Unlimited); err != nil {
		return nil, err
	}
	s.stacks = stacks{data: s.cell(forthmap.AddrSP0), returns: s.cell(forthmap.AddrRP0), size: s.cell(forthmap.AddrStackSize)}
	if s.engine, err = newEngine(m); err != nil {
		return nil, err
	}
	return s, nil
}

// Machine returns the machine that the Forth lives in.
func (s *System) Machine() *machine.Machine { return s.machine }

// Engine returns the engine that runs it.
func (s *System) Engine() engines.Engine { return s.engine }

// Close releases the engine and closes any open files.
func (s *System) Close() error { return errors.Join(s.engine.Close(), s.machine.Close()) }

// Include interprets a file, which it opens through the machine's Files.
func (s *System) Include(ctx context.Context, path string) error {
	_, err := s.callWithName(ctx, forthmap.XTIncluded, path)
	return err
}

// Evaluate interprets source as if it were a file of that name, so it may have
// many lines. It needs no access to files.
func (s *System) Evaluate(ctx context.Context, name, source string) error {
	if name == "" {
		name = "<string>"
	}
	s.files.supplied = &source
	defer func() { s.files.supplied = nil }()
	return s.Include(ctx, name)
}

// Interact interprets the machine's Input, without echo or prompt, up to its
// end or the first error. Another call carries on from the next line.
func (s *System) Interact(ctx context.Context) error {
	_, err := s.Execute(ctx, forthmap.XTInteract)
	return err
}

// Find returns the execution token of the word with that name, in either case.
func (s *System) Find(ctx context.Context, name string) (xt uint32, found bool, err error) {
	if _, err := s.callWithName(ctx, forthmap.XTHostFind, name); err != nil {
		return 0, false, err
	}
	xt, err = s.machine.Pop()
	return xt, xt != 0, err
}

func (s *System) callWithName(ctx context.Context, xt uint32, name string) (machine.Result, error) {
	if len(name) >= forthmap.NameRoom {
		return machine.Result{}, fmt.Errorf("a name of %d bytes is over the limit of %d", len(name), forthmap.NameRoom-1)
	}
	text := s.cell(forthmap.AddrHostText)
	if err := cmp.Or(s.machine.Write(text, []byte(name)), s.Push(int32(text)), s.Push(int32(len(name)))); err != nil {
		return machine.Result{}, err
	}
	return s.Execute(ctx, xt)
}

// Execute runs a word, and allocates nothing unless it fails. The result counts
// every cycle, including a few dozen that enter and leave the word.
func (s *System) Execute(ctx context.Context, xt uint32) (machine.Result, error) {
	if s.running {
		return machine.Result{}, errors.New("a host routine cannot run the Forth that called it")
	}
	s.settle()
	if err := s.enter(forthmap.XTHostCall, xt); err != nil {
		return machine.Result{}, err
	}
	s.running = true
	result, err := s.run(ctx)
	s.running = false
	switch {
	case err != nil:
		s.stopped = true
		return result, err
	case s.cell(forthmap.AddrRunning) != 0:
		s.stopped = !s.stacks.holds(s.machine.SP)
		return result, s.exit(result.Reason)
	case result.Reason != 0:
		return result, s.uncaught(result.Reason)
	}
	return result, nil
}

// enter prepares to run the code at entry with x on the stack.
func (s *System) enter(entry, x uint32) error {
	if err := s.machine.Push(x); err != nil {
		return err
	}
	return s.machine.Start(entry)
}

// settle drops what a run that was cut short left on the stack. Until then, the
// caller can look at the machine as it stopped.
func (s *System) settle() {
	if s.stopped {
		s.machine.SP, s.stopped = s.stacks.data, false
	}
}

// Depth returns the number of items on the data stack.
func (s *System) Depth() int {
	s.settle()
	return int(int32(s.stacks.data-s.machine.SP) / 4)
}

// Push pushes x on the data stack.
func (s *System) Push(x int32) error {
	if s.Depth() >= int(s.stacks.size/4) {
		return errors.New("stack overflow")
	}
	return s.machine.Push(uint32(x))
}

// Pop removes the top item of the data stack and returns it.
func (s *System) Pop() (int32, error) {
	if s.Depth() < 1 {
		return 0, errors.New("stack underflow")
	}
	x, err := s.machine.Pop()
	return int32(x), err
}

// cell returns a variable of the image.
func (s *System) cell(addr uint32) uint32 { return s.machine.Cells()[addr/4] }
