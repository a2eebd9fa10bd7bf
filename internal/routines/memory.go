package routines

import (
	"bytes"
	"encoding/binary"
	"unsafe"
)

// The exceptions that routines raise.
const (
	invalidAddress   = -9
	divisionByZero   = -10
	outOfRange       = -11
	unalignedAddress = -23
)

// CycleShift turns a length in bytes into a cost: a cycle for each 16.
const CycleShift = 4

// Memory is a machine's memory, with what the current call has done to it.
// Every method checks its addresses, and none writes once there is a fault.
type Memory struct {
	Outcome
	// Changed, if not nil, is told of each marked cell that changes.
	Changed func(addr uint32)

	cells []uint32
	marks []byte
	bytes []byte // the cells as bytes; nil on a big-endian host
}

// An Outcome is how a call went.
type Outcome struct {
	Cost    uint32 // in cycles, beyond that of the LIB
	Raised  int32  // the first exception found, or 0
	Address uint32 // at fault, if Raised is about an address
}

// BadAddress reports whether the exception is about an address.
func (o Outcome) BadAddress() bool { return o.Raised == invalidAddress || o.Raised == unalignedAddress }

// NewMemory returns the memory that has these cells, and a mark for each.
func NewMemory(cells []uint32, marks []byte) Memory {
	m := Memory{cells: cells, marks: marks}
	if binary.NativeEndian.Uint16([]byte{1, 0}) == 1 {
		// Safe: these are exactly the bytes of cells, which hold no pointers.
		m.bytes = unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(cells))), 4*len(cells))
	}
	return m
}

// OK reports whether the call has found no fault.
func (m *Memory) OK() bool { return m.Raised == 0 }

// Raise notes an exception.
func (m *Memory) Raise(code int32) { m.raiseAt(code, 0) }

func (m *Memory) raiseAt(code int32, addr uint32) {
	if m.OK() {
		m.Raised, m.Address = code, addr
	}
}

func (m *Memory) size() uint32 { return 4 * uint32(len(m.cells)) }

// Holds checks the u bytes at addr, and reports whether there is still no fault.
func (m *Memory) Holds(addr, u uint32) bool {
	if uint64(addr)+uint64(u) > uint64(m.size()) && u > 0 {
		m.raiseAt(invalidAddress, max(addr, m.size()))
	}
	return m.OK()
}

// HoldsCells is like Holds, for n aligned cells.
func (m *Memory) HoldsCells(addr, n uint32) bool {
	if addr%4 != 0 && addr < m.size() {
		m.raiseAt(unalignedAddress, addr)
	}
	return m.Holds(addr, 4*n)
}

// Load returns the cell at addr, or 0 if there is none.
func (m *Memory) Load(addr uint32) uint32 {
	if i := uint(addr / 4); addr%4 == 0 && i < uint(len(m.cells)) {
		return m.cells[i]
	}
	m.HoldsCells(addr, 1)
	return 0
}

// Store sets the cell at addr.
func (m *Memory) Store(addr, x uint32) {
	if !m.HoldsCells(addr, 1) {
		return
	}
	old := m.cells[addr/4]
	if m.cells[addr/4] = x; m.marks[addr/4] != 0 && old != x && m.Changed != nil {
		m.Changed(addr)
	}
}

// Charge adds the cost of working on u bytes.
func (m *Memory) Charge(u int) { m.Cost += uint32(u) >> CycleShift }

// Read returns the u bytes at addr, or nil after a fault. They must not be
// changed, and a write to memory may change them.
func (m *Memory) Read(addr, u uint32) []byte {
	switch {
	case u == 0 || !m.Holds(addr, u):
		return nil
	case m.bytes != nil:
		return m.bytes[addr : addr+u : addr+u]
	}
	return m.copyOut(addr, u)
}

func (m *Memory) copyOut(addr, u uint32) []byte {
	data := make([]byte, u)
	for i := range u {
		data[i] = byte(m.cells[(addr+i)/4] >> ((addr + i) % 4 * 8))
	}
	return data
}

// Write sets the bytes from addr on to data, which may come from Read.
func (m *Memory) Write(addr uint32, data []byte) {
	u := uint32(len(data))
	if u == 0 || !m.Holds(addr, u) {
		return
	}
	if m.isPlain(addr, u) {
		copy(m.bytes[addr:], data)
		return
	}
	for i, b := range bytes.Clone(data) {
		at := addr + uint32(i)
		m.Store(at&^3, m.cells[at/4]&^(0xFF<<(at%4*8))|uint32(b)<<(at%4*8))
	}
}

// Edit calls change on the u bytes at addr, and keeps what it does to them.
func (m *Memory) Edit(addr, u uint32, change func([]byte)) {
	switch {
	case u == 0 || !m.Holds(addr, u):
	case m.isPlain(addr, u):
		change(m.bytes[addr : addr+u])
	default:
		data := m.copyOut(addr, u)
		change(data)
		m.Write(addr, data)
	}
}

// isPlain reports whether a block can be written as the host's bytes, telling nobody.
func (m *Memory) isPlain(addr, u uint32) bool {
	marks := m.marks[addr/4 : (addr+u+3)/4]
	if len(marks) > 8 {
		return m.bytes != nil && allZero(marks)
	}
	var seen byte
	for _, mark := range marks {
		seen |= mark
	}
	return m.bytes != nil && seen == 0
}

var zeros [4096]byte

func allZero(marks []byte) bool {
	for len(marks) > len(zeros) {
		if !bytes.Equal(marks[:len(zeros)], zeros[:]) {
			return false
		}
		marks = marks[len(zeros):]
	}
	return bytes.Equal(marks, zeros[:len(marks)])
}
