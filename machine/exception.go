package machine

import "fmt"

// An Exception is a code that the machine raises. A [Routine] raises one by
// returning it, or an error that wraps it.
type Exception int32

// The codes that the machine itself raises or stops with.
const (
	NestedTooDeeply  Exception = -5
	InvalidAddress   Exception = -9
	DivisionByZero   Exception = -10
	UnalignedAddress Exception = -23
	IllegalOpcode    Exception = -256
	NoRoutine        Exception = -257
	InvalidStack     Exception = -258 // a reason for stopping, never raised
	InvalidHandler   Exception = -259 // likewise
)

func (e Exception) Error() string {
	switch e {
	case NestedTooDeeply:
		return "RUN or STEP nested too deeply"
	case InvalidAddress:
		return "address outside memory"
	case DivisionByZero:
		return "division by zero"
	case UnalignedAddress:
		return "unaligned address"
	case IllegalOpcode:
		return "illegal opcode"
	case NoRoutine:
		return "no such library, OS or LINK routine"
	case InvalidStack:
		return "stack pointer unaligned or outside memory"
	case InvalidHandler:
		return "exception handler unaligned or outside memory"
	}
	return fmt.Sprintf("exception %d", int32(e))
}

// addressError is an address exception together with the value for -ADDRESS.
type addressError struct {
	code Exception
	addr uint32
}

func (e addressError) Error() string { return fmt.Sprintf("%v: %Xh", e.code, e.addr) }
func (e addressError) Unwrap() error { return e.code }

// outcome is how a cycle departed from the usual, if it did.
type outcome struct {
	raised     Exception // the first exception found, or 0
	hasAddress bool      // whether address goes in -ADDRESS
	address    uint32
	halted     bool
	reason     int32
}

// fault notes an exception. It is raised when the instruction returns, so an
// instruction can make all its checks and then ask ok once.
func (m *Machine) fault(code Exception) {
	if m.ok() {
		m.cycle.raised = code
	}
}

func (m *Machine) addressFault(code Exception, addr uint32) {
	if m.ok() {
		m.cycle = outcome{raised: code, hasAddress: true, address: addr}
	}
}

func (m *Machine) ok() bool { return m.cycle.raised == 0 }

func (m *Machine) halt(reason int32) {
	m.files.flush()
	m.cycle.halted, m.cycle.reason = true, reason
}

func (m *Machine) raise() {
	if m.cycle.hasAddress {
		m.put(AddressCell, m.cycle.address)
	}
	if m.cellFault(m.SP-cellSize) != 0 {
		m.halt(int32(InvalidStack))
		return
	}
	m.SP -= cellSize
	m.put(m.SP, uint32(m.cycle.raised))
	m.throw()
}

func (m *Machine) throw() {
	m.put(BadCell, m.EP)
	handler := m.cells[ThrowCell/cellSize]
	if m.cellFault(handler) != 0 {
		m.halt(int32(InvalidHandler))
		return
	}
	m.EP, m.A = handler+cellSize, m.cells[handler/cellSize]
}
