package machine

import (
	"math/bits"
	"unsafe"
)

// allocate makes the cells and their marks in one block, so that machine code
// can reach both from one register. Unchecked engines mask addresses instead of
// comparing them, so for them the block is padded to a power of two.
func allocate(size uint32, padded bool) (cells []uint32, marks []byte) {
	count := int(size / cellSize)
	span := count
	if padded {
		span = 1 << bits.Len(uint(count-1))
	}
	block := make([]uint32, span+(span+cellSize-1)/cellSize)
	// Safe: the tail of block is at least span bytes long and holds no pointers.
	return block[:count:span], unsafe.Slice((*byte)(unsafe.Pointer(&block[span])), span)
}

// Cells returns memory itself, for engines: the cell at address a is element
// a/4. On an unchecked machine its capacity is a power of two. A host may read
// it, but must write with [Machine.Store] and its relatives, which tell the
// engine.
func (m *Machine) Cells() []uint32 { return m.cells }

// Watch is for engines that translate code. It returns a zeroed mark for each
// cell in the capacity of [Machine.Cells]. Whenever the host or [Machine.Step]
// changes a cell whose mark is not zero, changed is called with its address.
//
// A machine has one watcher at a time: ok is false if it already has one. To
// stop watching, clear the marks and call Watch(nil).
func (m *Machine) Watch(changed func(addr uint32)) (marks []byte, ok bool) {
	if changed != nil && m.watcher != nil {
		return nil, false
	}
	m.watcher, m.builtins.Changed = changed, changed
	return m.marks, true
}

// put writes a cell whose address is known to be good.
func (m *Machine) put(addr, x uint32) {
	i := addr / cellSize
	changed := m.watcher != nil && m.marks[i] != 0 && m.cells[i] != x
	m.cells[i] = x
	if changed {
		m.watcher(addr)
	}
}

// Byte 0 of a cell is its least significant, whatever the host's byte order.
func byteShift(addr uint32) uint32 { return addr % cellSize * 8 }

func (m *Machine) byteAt(addr uint32) byte { return byte(m.cells[addr/cellSize] >> byteShift(addr)) }

func (m *Machine) putByte(addr uint32, b byte) {
	shift := byteShift(addr)
	m.put(addr&^(cellSize-1), m.cells[addr/cellSize]&^(0xFF<<shift)|uint32(b)<<shift)
}

// cellFault returns what using addr as a cell's address would raise, or 0.
func (m *Machine) cellFault(addr uint32) Exception {
	switch {
	case addr >= m.Size():
		return InvalidAddress
	case addr%cellSize != 0:
		return UnalignedAddress
	}
	return 0
}

// checkRange reports the first of the n bytes at addr that lies outside memory.
func (m *Machine) checkRange(addr uint32, n uint64) error {
	if n > 0 && uint64(addr)+n > uint64(m.Size()) {
		return addressError{InvalidAddress, max(addr, m.Size())}
	}
	return nil
}

func (m *Machine) checkCells(addr uint32, count uint64) error {
	if code := m.cellFault(addr); code != 0 {
		return addressError{code, addr}
	}
	return m.checkRange(addr, count*cellSize)
}

// Load returns the cell at addr. Like every method that takes an address, it
// fails with an error that wraps InvalidAddress or UnalignedAddress.
func (m *Machine) Load(addr uint32) (uint32, error) {
	if err := m.checkCells(addr, 1); err != nil {
		return 0, err
	}
	return m.cells[addr/cellSize], nil
}

// Store sets the cell at addr.
func (m *Machine) Store(addr, x uint32) error { return m.StoreCells(addr, []uint32{x}) }

// StoreCells sets the cells from addr on: all of them or, on error, none.
func (m *Machine) StoreCells(addr uint32, cells []uint32) error {
	if err := m.checkCells(addr, uint64(len(cells))); err != nil {
		return err
	}
	for i, x := range cells {
		m.put(addr+uint32(i)*cellSize, x)
	}
	return nil
}

// Read fills p with the bytes from addr on.
func (m *Machine) Read(addr uint32, p []byte) error {
	if err := m.checkRange(addr, uint64(len(p))); err != nil {
		return err
	}
	for i := range p {
		p[i] = m.byteAt(addr + uint32(i))
	}
	return nil
}

// Write sets the bytes from addr on: all of them or, on error, none.
func (m *Machine) Write(addr uint32, p []byte) error {
	if err := m.checkRange(addr, uint64(len(p))); err != nil {
		return err
	}
	for i, b := range p {
		m.putByte(addr+uint32(i), b)
	}
	return nil
}

// Push pushes x on the data stack.
func (m *Machine) Push(x uint32) error {
	if err := m.Store(m.SP-cellSize, x); err != nil {
		return err
	}
	m.SP -= cellSize
	return nil
}

// Pop removes the top of the data stack and returns it.
func (m *Machine) Pop() (uint32, error) {
	x, err := m.Load(m.SP)
	if err == nil {
		m.SP += cellSize
	}
	return x, err
}
