package core

import (
	"encoding/binary"
	"unsafe"
)

// This file is all the unsafe code of the portable engines. It exists because a
// bounds check on top of Beetle's own check would be paid on every access.

// Memory is the start of a block that is read and written without bounds checks.
//
// That is safe because generated code passes only a stack address within the
// limits of [State], an address that it has compared with the size of memory,
// or one that it has masked to the block's padded size.
type Memory struct{ base unsafe.Pointer }

func memoryOf[T uint32 | byte](block []T) Memory {
	return Memory{unsafe.Pointer(unsafe.SliceData(block))}
}

// Cell returns the cell at an aligned address.
func (m Memory) Cell(addr uint) *uint32 { return (*uint32)(unsafe.Add(m.base, addr)) }

// Byte returns the byte at addr, where byte 0 of a cell is its least significant.
func (m Memory) Byte(addr uint) *byte { return (*byte)(unsafe.Add(m.base, addr^byteSwizzle)) }

// Has reports whether the mark of cell i is set.
func (m Memory) Has(i uint) bool { return *(*byte)(unsafe.Add(m.base, i)) != 0 }

// A Cursor is an instruction pointer into a thread of bytes.
//
// It stays inside its thread because programs cannot write there, every trace
// ends in a token that does not fall through, and every jump in it was laid out
// to reach a token.
type Cursor struct{ p unsafe.Pointer }

// CursorAt returns a cursor on the first byte of thread.
func CursorAt(thread []byte) Cursor { return Cursor{unsafe.Pointer(unsafe.SliceData(thread))} }

// Add returns the cursor n bytes on.
func (c Cursor) Add(n int) Cursor { return Cursor{unsafe.Add(c.p, n)} }

// Since returns how far c is from start.
func (c Cursor) Since(start Cursor) uint32 { return uint32(uintptr(c.p) - uintptr(start.p)) }

// Byte returns the byte under the cursor.
func (c Cursor) Byte() byte { return *(*byte)(c.p) }

// Int16 returns the little-endian number n bytes on.
func (c Cursor) Int16(n int) int16 {
	return int16(binary.LittleEndian.Uint16((*[2]byte)(unsafe.Add(c.p, n))[:]))
}

// Uint32 returns the little-endian number n bytes on.
func (c Cursor) Uint32(n int) uint32 {
	return binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(c.p, n))[:])
}
