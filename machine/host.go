package machine

import (
	"context"
	"errors"

	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// A Routine is host code that a program calls with LIB, LINK or OS. It takes
// its arguments with [Machine.Pop] and gives its results with [Machine.Push].
//
// If it returns an error, SP goes back to where it was before the instruction.
// An [Exception] is then raised in the program, and [Busy] asks for more time.
// Any other error ends the run, and the instruction is tried again when the run
// resumes. A routine must not run its own machine.
type Routine func(ctx context.Context, m *Machine) error

// SetLibrary makes r library routine n, in place of any standard one. A nil r
// makes routine n raise -257.
func (m *Machine) SetLibrary(n uint32, r Routine) {
	if register(&m.library, n, r); n <= libDelete {
		m.builtins.Streams.Replaced |= 1 << n
	}
}

// SetLink registers r under a handle for LINK.
func (m *Machine) SetLink(handle uint32, r Routine) { register(&m.links, handle, r) }

// SetOS sets what OS calls.
func (m *Machine) SetOS(r Routine) { m.os = r }

func register(routines *map[uint32]Routine, key uint32, r Routine) {
	if *routines == nil {
		*routines = make(map[uint32]Routine)
	}
	(*routines)[key] = r
}

// callHost executes LIB, OS or LINK.
func (m *Machine) callHost(ctx context.Context, op isa.Opcode) error {
	sp := m.SP
	var err error
	switch op {
	case isa.OS:
		err = m.callRoutine(ctx, m.os)
	case isa.Link:
		if handle := m.item(0); m.replace(1) {
			err = m.callRoutine(ctx, m.links[handle])
		}
	default:
		if n := m.item(0); m.replace(1) {
			err = m.callLibrary(ctx, n)
		}
	}
	if err != nil && !m.faultFrom(err) {
		return err
	}
	if !m.ok() {
		m.SP = sp
	}
	return nil
}

func (m *Machine) callRoutine(ctx context.Context, r Routine) error {
	if r == nil {
		m.fault(NoRoutine)
		return nil
	}
	m.files.flush()
	return r(ctx, m)
}

// faultFrom notes the exception that err holds, if it holds one.
func (m *Machine) faultFrom(err error) bool {
	if bad, ok := errors.AsType[addressError](err); ok {
		m.addressFault(bad.code, bad.addr)
		return true
	}
	code, ok := errors.AsType[Exception](err)
	m.fault(code)
	return ok
}

// The standard library routines.
const (
	libBL = iota
	libCR
	libEmit
	libKey
	libOpen
	libClose
	libRead
	libWrite
	libPosition
	libSeek
	libFlush
	libRename
	libDelete
)

func (m *Machine) callLibrary(ctx context.Context, n uint32) error {
	if r := routines.Numbered(n); r != nil && routines.Marked(m.A) {
		return m.callBuiltin(ctx, r)
	}
	if r, set := m.library[n]; set || n > libDelete {
		return m.callRoutine(ctx, r)
	}
	switch n {
	case libBL:
		m.replace(0, ' ')
	case libCR:
		return m.builtins.Streams.PrintByte('\n')
	case libEmit:
		if x := m.item(0); m.replace(1) {
			return m.builtins.Streams.PrintByte(byte(x))
		}
	case libKey:
		m.files.flush()
		key, err := m.console.key()
		if err != nil {
			return err
		}
		m.replace(0, key) // cannot fault: the routine's number was in that cell
	default:
		m.callFileRoutine(n)
	}
	return nil
}
